#pragma once

#include <chyle/structure.hpp>
#include <map>

namespace chyle {

/// A shape that is yet to be laid out: nodes, and the elements that join them.
struct Figure {
  using Line = std::array<int, 2>;

  struct Group {
    std::vector<int> nodes;  ///< Beside those of its lines and triangles.
    std::vector<Line> lines;
    std::vector<Triangle> triangles;
  };

  Places nodes;
  Group whole;
  std::map<std::string, Group> groups;  ///< They become regions.

  /// The middle of the box round its nodes.
  [[nodiscard]] Vector middle() const;

  /// Splits elements until no triangle has a side longer than `longest`, and no free line is longer
  /// than half of that. Throws an InputError if that needs more nodes than Points::limit.
  void refine(double longest);

  /// The curves of a group: the outlines of its triangles, and the chains of its lines.
  [[nodiscard]] std::vector<Curve> curves_of(const Group& group) const;

  /// One copy at each offset. If there are several, each is a part, and is a part of each region.
  void lay_out(Layout& layout, const Places& offsets) const;
};

/// Those sides of some triangles that only one of them has, in their own direction.
[[nodiscard]] std::vector<Figure::Line> rim_of(const std::vector<Triangle>& triangles);

}  // namespace chyle
