#pragma once

#include <chyle/points.hpp>

namespace CHYLE_SPACE {

/// Where a gauge is fixed: to a point of a structure, which it follows, or to a place in the box.
struct Site {
  int point = -1;                 ///< Below 0 for a place.
  Vector place = Vector::Zero();  ///< m
  /// If it came from part `part` of a region with `parts` of them; else both are 0.
  int part = 0;
  int parts = 0;

  [[nodiscard]] Vector at(const Vectors& position) const {
    return point < 0 ? place : Vector(position.col(point));
  }
};

/// A setting's list of sites. In a config each is a name, [x, y], or [name, x, y] for the point of
/// that region which starts nearest to (x, y). In 3D each place has a z too.
struct Sites {
  std::vector<Site> all;

  /// Adds a landmark's places, or the points of a region whose parts have one or two each.
  /// Throws an InputError for any other name.
  void add_named(const Points& points, const std::string& name);
  void add_nearest(const Points& points, const Region& among, const Vector& place);
};

}  // namespace CHYLE_SPACE
