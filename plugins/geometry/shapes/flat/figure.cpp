#include "figure.hpp"

#include <chyle/errors.hpp>
#include <set>
#include <utility>

namespace chyle {
namespace {

using Line = Figure::Line;

Line sorted(const Line& line) { return {std::min(line[0], line[1]), std::max(line[0], line[1])}; }

std::vector<Line> sides_of(const std::vector<Triangle>& triangles) {
  std::vector<Line> sides;
  for (const auto& [a, b, c] : triangles) {
    sides.insert(sides.end(), {{a, b}, {b, c}, {c, a}});
  }
  std::ranges::sort(sides);
  return sides;
}

/// Whether an edge is split depends on that edge alone, so neighbours always agree.
class Splitter {
public:
  Splitter(Places& nodes, double longest) : nodes_(nodes), longest_(longest) {}

  void split_triangle(Triangle corners, std::vector<Triangle>& out) {
    const auto length = [&](int n) { return distance(corners[n], corners[(n + 1) % 3]); };
    int longest = 0;
    for (const int n : {1, 2}) {
      longest = length(n) > (1 + 1e-9) * length(longest) ? n : longest;
    }
    if (length(longest) <= longest_) {
      out.push_back(corners);
      return;
    }
    std::ranges::rotate(corners, corners.begin() + longest);
    const int middle = between({corners[0], corners[1]}, 2)[1];
    split_triangle({corners[0], middle, corners[2]}, out);
    split_triangle({middle, corners[1], corners[2]}, out);
  }

  void split_side(const Line& line, std::vector<Line>& out) {
    if (distance(line[0], line[1]) <= longest_) {
      out.push_back(line);
      return;
    }
    const int middle = between(line, 2)[1];
    split_side({line[0], middle}, out);
    split_side({middle, line[1]}, out);
  }

  void split_free(const Line& line, std::vector<Line>& out) {
    const std::vector<int> nodes =
        between(line, std::ceil(2 * distance(line[0], line[1]) / longest_));
    for (std::size_t n = 1; n < nodes.size(); ++n) {
      out.push_back({nodes[n - 1], nodes[n]});
    }
  }

private:
  [[nodiscard]] double distance(int a, int b) const { return (nodes_[a] - nodes_[b]).norm(); }

  /// The nodes that part a line evenly, with its ends.
  std::vector<int> between(const Line& line, double pieces) {
    const auto [from, to] = sorted(line);
    std::vector<int>& nodes = made_[{from, to}];
    if (nodes.empty()) {
      if (!(static_cast<double>(nodes_.size()) + pieces <= Points::limit)) {
        throw InputError("needs more than the limit of " + std::to_string(Points::limit) +
                         " points.");
      }
      nodes = {from};
      for (int n = 1; n < pieces; ++n) {
        nodes.push_back(static_cast<int>(nodes_.size()));
        const Vector place = nodes_[from] + n / pieces * (nodes_[to] - nodes_[from]);
        nodes_.push_back(place);
      }
      nodes.push_back(to);
    }
    return from == line[0] ? nodes : std::vector(nodes.rbegin(), nodes.rend());
  }

  Places& nodes_;
  double longest_;
  std::map<Line, std::vector<int>> made_;
};

/// Chains run between the nodes that do not have just two lines. What is left are loops.
std::vector<Curve> chains_of(const std::vector<Line>& lines) {
  std::map<int, std::vector<int>> neighbours;
  std::set<Line> left;
  for (const Line& line : lines) {
    if (left.insert(sorted(line)).second) {
      neighbours[line[0]].push_back(line[1]);
      neighbours[line[1]].push_back(line[0]);
    }
  }
  std::vector<Curve> chains;
  const auto follow = [&](int from, int to) {
    if (left.erase(sorted({from, to})) == 0) {
      return;
    }
    Curve& chain = chains.emplace_back(Curve{{from, to}});
    for (const auto* next = &neighbours[to]; next->size() == 2 && to != chain.points[0];
         next = &neighbours[to]) {
      from = std::exchange(to, (*next)[0] + (*next)[1] - from);
      left.erase(sorted({from, to}));
      chain.points.push_back(to);
    }
    chain.closed = to == chain.points[0];
    chain.points.resize(chain.points.size() - (chain.closed ? 1 : 0));
  };
  // Each runs as its lines do, where they agree.
  for (const int pass : {0, 1, 2}) {
    for (const auto& [from, to] : lines) {
      const int start = pass == 1 ? to : from;
      if (pass == 2 || neighbours[start].size() != 2) {
        follow(start, from + to - start);
      }
    }
  }
  return chains;
}

/// Each node once, in the order of the curves and then of the triangles.
std::vector<int> nodes_of(const Figure::Group& group, const std::vector<Curve>& curves) {
  std::vector<int> all;
  for (const Curve& curve : curves) {
    all.insert(all.end(), curve.points.begin(), curve.points.end());
  }
  for (const Triangle& triangle : group.triangles) {
    all.insert(all.end(), triangle.begin(), triangle.end());
  }
  all.insert(all.end(), group.nodes.begin(), group.nodes.end());
  std::set<int> seen;
  std::erase_if(all, [&](int node) { return !seen.insert(node).second; });
  return all;
}

}  // namespace

std::vector<Line> rim_of(const std::vector<Triangle>& triangles) {
  const std::vector<Line> sides = sides_of(triangles);
  std::vector<Line> rim;
  std::ranges::copy_if(sides, std::back_inserter(rim), [&](const Line& side) {
    return !std::ranges::binary_search(sides, Line{side[1], side[0]});
  });
  return rim;
}

Vector Figure::middle() const {
  Vector low = nodes.front();
  Vector high = low;
  for (const Vector& node : nodes) {
    low = low.cwiseMin(node);
    high = high.cwiseMax(node);
  }
  return (low + high) / 2;
}

void Figure::refine(double longest) {
  double area = 0;
  for (const auto& [a, b, c] : whole.triangles) {
    const double side = std::max(
        {(nodes[a] - nodes[b]).norm(), (nodes[b] - nodes[c]).norm(), (nodes[c] - nodes[a]).norm()});
    area += side * side;
  }
  if (!(area / (longest * longest) <= Points::limit / 4.0)) {
    throw InputError("needs more than the limit of " + std::to_string(Points::limit) + " points.");
  }
  const std::vector<Line> sides = sides_of(whole.triangles);
  Splitter splitter(nodes, longest);
  const auto split = [&](Group& group) {
    for (const Triangle& triangle : std::exchange(group.triangles, {})) {
      splitter.split_triangle(triangle, group.triangles);
    }
    for (const Line& line : std::exchange(group.lines, {})) {
      if (std::ranges::binary_search(sides, line) ||
          std::ranges::binary_search(sides, Line{line[1], line[0]})) {
        splitter.split_side(line, group.lines);
      } else {
        splitter.split_free(line, group.lines);
      }
    }
  };
  split(whole);
  for (auto& [name, group] : groups) {
    split(group);
  }
}

std::vector<Curve> Figure::curves_of(const Group& group) const {
  std::vector<Curve> curves = chains_of(rim_of(group.triangles));
  // A line along a triangle's side is part of the solid, and no curve of its own.
  const std::vector<Line> sides = sides_of(group.triangles);
  std::vector<Line> free = group.lines;
  std::erase_if(free, [&](const Line& line) {
    return std::ranges::binary_search(sides, line) ||
           std::ranges::binary_search(sides, Line{line[1], line[0]});
  });
  std::ranges::move(chains_of(free), std::back_inserter(curves));
  for (Curve& curve : curves) {
    const std::vector<Segment> segments = Region{.curves = {curve}}.segments();
    for (const Segment& segment : segments) {
      curve.spacing +=
          (nodes[segment.to] - nodes[segment.from]).norm() / static_cast<double>(segments.size());
    }
  }
  return curves;
}

void Figure::lay_out(Layout& layout, const Places& offsets) const {
  const std::vector<Curve> curves = curves_of(whole);
  const std::vector<int> order = nodes_of(whole, curves);
  // A node stands for its curves' spacing, and inside a solid for the mean length of its edges.
  std::vector<Vector> sums(nodes.size(), Vector::Zero());
  for (const auto& [from, to] : sides_of(whole.triangles)) {
    sums[from] += Vector((nodes[to] - nodes[from]).norm(), 1);
  }
  for (const Curve& curve : curves) {
    for (const int node : curve.points) {
      sums[node] = {curve.spacing, 1};
    }
  }
  const double usual = curves.empty() ? 1 : curves.front().spacing;

  std::vector<int> numbers(nodes.size(), -1);
  for (int n = 0; const int node : order) {
    numbers[node] = layout.points().size() + n++;
  }
  for (const Vector& offset : offsets) {
    for (const int node : order) {
      layout.add_point(nodes[node] + offset,
                       sums[node][1] > 0 ? sums[node][0] / sums[node][1] : usual);
    }
  }
  const auto region_of = [&](const std::string& name, const Group& group) {
    const std::vector<Curve> own = curves_of(group);
    const std::vector<int> members = nodes_of(group, own);
    Region region{name};
    for (int copy = 0; copy < std::ssize(offsets); ++copy) {
      const auto numbered = [&](auto indices) {
        for (int& node : indices) {
          node = numbers[node] + copy * static_cast<int>(order.size());
        }
        return indices;
      };
      region.parts.push_back(numbered(members));
      std::ranges::copy(region.parts.back(), std::back_inserter(region.points));
      std::ranges::transform(group.triangles, std::back_inserter(region.triangles), numbered);
      for (const Curve& curve : own) {
        region.curves.push_back({numbered(curve.points), curve.spacing, curve.closed});
      }
    }
    return region;
  };
  const Region all = region_of("", whole);
  for (const Curve& curve : all.curves) {
    layout.add_curve(curve);
  }
  for (const Triangle& triangle : all.triangles) {
    layout.add_triangle(triangle);
  }
  for (std::size_t copy = 0; copy < offsets.size() && offsets.size() > 1; ++copy) {
    layout.add_part(all.parts[copy]);
  }
  for (const auto& [name, group] : groups) {
    layout.add_region(region_of(name, group));
  }
}

}  // namespace chyle
