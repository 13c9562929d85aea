#pragma once

#include <Eigen/Geometry>
#include <chyle/setup.hpp>
#include <chyle/structure.hpp>

#include "strips.hpp"

namespace chyle {

/// Half moons, two for each valve, that share their roots with the wall. With s from the base to
/// the commissures, and w from -1 to 1 across, a leaflet is the parabola in w between its root's
/// two arms, through its middle line. That line runs `length` downstream, and falls as (1 - s) (1 -
/// belly s) from the wall to half the gap. So it is a pocket, whose free edge is a crescent.
class Leaflets final : public Structure {
public:
  static constexpr const char* summary =
      "Valves of two flaps that grow from a wall. Regions: tips, and flaps, with a part for each.";

  struct Settings {
    Region roots;
    double length = 0;
    std::vector<double> relative_lengths;
    double gap = 0;
    double belly = 1;

    void declare(Schema& schema) {
      schema.add("roots", roots, "The wall's lines that they grow from, such as vessel.roots.");
      schema
          .add("length", length, "m",
               "Of each leaflet's middle, along the vessel. It ends before the commissures.")
          .positive();
      schema
          .add("relative_lengths", relative_lengths,
               "For each valve or each leaflet, the share that is left once its free edge is cut "
               "back. With 0 it is absent, and its root stands for its tip.")
          .at_least(0)
          .at_most(1)
          .optional();
      schema.add("gap", gap, "m", "At rest, between the middles of the free edges.").positive();
      schema
          .add("belly", belly,
               "How far each sags at rest. With 0 its middle line is straight, and with 1 it ends "
               "along the axis.")
          .at_least(0)
          .at_most(1)
          .optional();
    }
  };

  Leaflets(Settings settings, Setup& setup) : s_(std::move(settings)) {
    const auto& roots = s_.roots.parts;
    for (std::size_t n = 0; n < std::max<std::size_t>(roots.size(), 1); n += 2) {
      if (n + 1 >= roots.size() || roots[n].size() < 5 || roots[n].size() % 2 == 0 ||
          roots[n].front() != roots[n + 1].front() || roots[n].back() != roots[n + 1].back()) {
        setup.reject("roots",
                     "needs two lines with the same ends for each valve, as vessel.roots.");
      }
      const Frame frame = frame_of(roots[n], setup.points());
      if (s_.length >= frame.length) {
        setup.reject("length", "must be less than the " + setup.grid().in_words(frame.length) +
                                   " to the commissures, or the valve could not open.");
      }
      if (s_.gap >= 2 * frame.radius) {
        setup.reject("gap", "must be narrower than the vessel.");
      }
    }
    const bool each = s_.relative_lengths.size() == roots.size();
    for (const double share : one_for_each_unit(setup, "relative_lengths", s_.relative_lengths,
                                                roots.size() / (each ? 1 : 2))) {
      if (share > 0 && share < 0.2) {
        setup.reject("relative_lengths", "leaves too little to mesh. Give 0, or at least 0.2.");
      }
      shares_.insert(shares_.end(), each ? 1 : 2, share);
    }
    if (std::ranges::max(shares_) == 0) {
      setup.reject("relative_lengths",
                   "leaves no valve. Drop the structure and its forces instead.");
    }
  }

  void lay_out(Layout& layout) const override {
    Region flaps{"flaps"};
    std::vector<std::vector<int>> tips(shares_.size() / 2);
    std::vector<std::vector<int>> valves(tips.size());
    for (std::size_t n = 0; n < shares_.size(); ++n) {
      const std::vector<int>& root = s_.roots.parts[n];
      std::vector<int>& own = flaps.parts.emplace_back();
      tips[n / 2].push_back(shares_[n] > 0
                                ? add_flap(root, shares_[n], layout, own, flaps.triangles)
                                : root[root.size() / 2]);
      valves[n / 2].insert(valves[n / 2].end(), own.begin(), own.end());
    }
    for (std::vector<int>& valve : valves) {
      std::ranges::sort(valve);
      valve.erase(std::unique(valve.begin(), valve.end()), valve.end());
      flaps.points.insert(flaps.points.end(), valve.begin(), valve.end());
      layout.add_part(valve);
    }
    for (const Triangle& triangle : flaps.triangles) {
      layout.add_triangle(triangle);
    }
    layout.add_region(flaps);
    layout.name_region("tips", tips);
  }

private:
  struct Frame {
    Vector origin;   ///< On the axis, level with the base.
    Vector outward;  ///< From there to the base's middle.
    double radius;   ///< m, likewise.
    double length;   ///< m, to the commissures.
  };

  [[nodiscard]] static Frame frame_of(const std::vector<int>& root, const Points& points) {
    const Vector& base = points.start(root[root.size() / 2]);
    Vector origin = (points.start(root.front()) + points.start(root.back())) / 2;
    const double length = origin.x() - base.x();
    origin.x() = base.x();
    return {origin, (base - origin).normalized(), (base - origin).norm(), length};
  }

  /// Of the whole leaflet. `arm` is the half of its root on that side, from the base's last point.
  [[nodiscard]] Vector place(const Frame& frame, const Places& arm, double s, double w) const {
    const double x = frame.origin.x() + s * frame.length;
    const auto after = std::ranges::lower_bound(arm.begin() + 1, arm.end() - 1, x, {},
                                                [](const Vector& at) { return at.x(); });
    const Vector& before = *(after - 1);
    const Vector root = before + (x - before.x()) / (after->x() - before.x()) * (*after - before);
    const double height = s_.gap / 2 + (frame.radius - s_.gap / 2) * (1 - s) * (1 - s_.belly * s);
    const Vector middle = frame.origin + height * frame.outward + s * s_.length * Vector::UnitX();
    const Vector across = frame.outward.cross(Vector::UnitX());
    const Vector sideways = (root - middle).dot(across) * across;
    return middle + w * sideways + w * w * (root - middle - sideways);
  }

  /// Returns its tip.
  int add_flap(const std::vector<int>& root, double share, Layout& layout, std::vector<int>& own,
               std::vector<Triangle>& triangles) const {
    const Points& points = layout.points();
    const Frame frame = frame_of(root, points);
    const std::size_t middle = root.size() / 2;
    const std::array halves{std::vector(root.rbegin() + static_cast<long>(middle), root.rend()),
                            std::vector(root.begin() + static_cast<long>(middle), root.end())};
    const auto s_of = [&](int k) {
      return (points.start(k).x() - frame.origin.x()) / frame.length;
    };
    const auto base = std::ranges::count_if(halves[0], [&](int k) { return s_of(k) < 1e-6; });
    const double step = frame.length / static_cast<double>(std::ssize(halves[0]) - base);
    std::array<Places, 2> arms;
    std::array<std::vector<int>, 2> rows;  // each from the middle line to the root
    for (const int half : {0, 1}) {
      rows[half].assign(halves[half].begin(), halves[half].begin() + base);
      std::transform(halves[half].begin() + base - 1, halves[half].end(),
                     std::back_inserter(arms[half]), [&](int k) { return points.start(k); });
    }
    own = root;
    const Vector across = frame.outward.cross(Vector::UnitX());
    for (auto n = base; n < std::ssize(halves[0]); ++n) {
      const double s = s_of(halves[0][n]);
      const auto at = [&](int half, double w) {
        return place(frame, arms[half], s * std::lerp(share, 1, w * w), w);
      };
      const int count =
          std::max(static_cast<int>(std::lround((at(0, 1) - at(0, 0)).norm() / step / 1.15)), 2);
      const double area = std::abs((at(0, 1) - at(0, 0)).dot(across)) / count * step * share *
                          (n + 1 < std::ssize(halves[0]) ? 1 : 0.5);
      const int centre = own.emplace_back(layout.add_point(at(0, 0), area));
      for (const int half : {0, 1}) {
        std::vector<int> row{centre};
        for (int k = 1; k < count; ++k) {
          row.push_back(own.emplace_back(layout.add_point(at(half, 1.0 * k / count), area)));
        }
        row.push_back(halves[half][n]);
        // Normals point into the pocket behind it.
        const bool flipped = (arms[half].back() - frame.origin).dot(across) > 0;
        add_strip(rows[half], row, points, flipped, triangles);
        rows[half] = row;
      }
    }
    return rows[0].front();
  }

  Settings s_;
  std::vector<double> shares_;  ///< Of each leaflet's length.
};

}  // namespace chyle
