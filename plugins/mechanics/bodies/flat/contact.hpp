#pragma once

#include <boost/pending/disjoint_sets.hpp>
#include <chyle/bins.hpp>
#include <chyle/setup.hpp>

namespace chyle {

/// Points that are nearer than the gap g repel each other. At the distance q g, the force is in
/// proportion to (1 - q)^2 / q, and to the lengths of curve that both stand for.
class Contact final : public ForceLaw {
public:
  struct Settings {
    Region on;
    double pressure = 0;
    double gap = 0;
    bool walls = true;

    void declare(Schema& schema) {
      schema.add("on", on, "All the curves and solids that may meet, themselves included.");
      schema.add("pressure", pressure, "Pa", "What two flat curves bear with half of the gap left.")
          .positive();
      schema.add("gap", gap, "m", "Where they begin to touch. By default two cells.")
          .positive()
          .optional();
      schema.add("walls", walls, "Whether the box's walls and mirrors push too.").optional();
    }
  };

  Contact(const Settings& settings, Setup& setup)
      : grid_(setup.grid()),
        cell_(grid_.x.spacing, grid_.y.spacing),
        gap_(settings.gap > 0 ? settings.gap : 2 * cell_.maxCoeff()),
        pressure_(settings.pressure),
        pair_strength_(pressure_ / (gap_ * flat_sum())),
        touching_(outer_points(settings.on, setup)),
        places_(touching_.size()),
        bins_(grid_, static_cast<int>(touching_.size())) {
    for (const Touching& point : touching_) {
      if (point.length > gap_) {
        setup.reject("gap", "is less than the " + grid_.in_words(point.length) +
                                " between neighbours, so points could slip between them.");
      }
    }
    for (const BoxSide side : box_sides) {
      const bool midline = grid_.mirrored && side.index() == 3;
      const Edge edge = grid_.edge(midline ? BoxSide{1, 0} : side);
      const Axis& axis = grid_.axis(side.axis);
      if (settings.walls && (edge == Edge::wall || edge == Edge::mirror)) {
        walls_.push_back({side, axis.origin + side.end * (midline ? 2 : 1) * axis.length()});
      }
    }
  }

  void add_forces(const Configuration& now, Vectors& forces) const override {
    for_each_touch(now.position, [&](const Touch& touch) {
      const Vector push = touch.strength * force_at(touch.share) * touch.normal;
      forces.col(touching_[touch.on].point) += push;
      if (touch.by >= 0) {
        forces.col(touching_[touch.by].point) -= push;
      }
    });
  }

  [[nodiscard]] std::optional<double> energy(const Configuration& now) const override {
    double sum = 0;
    for_each_touch(now.position, [&](const Touch& touch) {
      const double q = std::max(touch.share, least_share);
      sum += touch.strength * touch.gap *
             ((1 - q * q) / 2 - 2 * (1 - q) - std::log(q) + (q - touch.share) * force_at(q));
    });
    return sum;
  }

  /// Pairs come and go, but the matrix may not. So each point takes twice a pair's stiffness for
  /// itself, which is never less than the pair's own.
  bool add_stiffness(const Configuration& now, std::vector<Stiffness>& matrix) const override {
    const std::size_t first = matrix.size();
    for (const Touching& point : touching_) {
      matrix.push_back({point.point, point.point, Eigen::Matrix2d::Zero()});
    }
    for_each_touch(now.position, [&](const Touch& touch) {
      const double q = std::max(touch.share, least_share);
      const Eigen::Matrix2d block = (touch.by < 0 ? 1 : 2) * touch.strength / touch.gap *
                                    (1 - q * q) / (q * q) * touch.normal * touch.normal.transpose();
      matrix[first + touch.on].block += block;
      if (touch.by >= 0) {
        matrix[first + touch.by].block += block;
      }
    });
    return true;
  }

private:
  static constexpr double least_share = 0.02;  // of the gap: within it, the force grows no more

  struct Touching {
    int point;
    int body;  ///< The same for all points that curves join.
    Vector start;
    double length;  ///< m
    double depth;   ///< m
  };

  struct Wall {
    BoxSide side;
    double at;  ///< m
  };

  struct Touch {
    int on;
    int by;  ///< -1 for a wall.
    Vector normal;
    double gap;       ///< m
    double share;     ///< Of the gap, that is left.
    double strength;  ///< N
  };

  static double force_at(double share) {
    const double q = std::max(share, least_share);
    return (1 - q) * (1 - q) / q;
  }

  /// The normal force of a straight curve on a point at half the gap, for a gap of 1.
  static double flat_sum() {
    constexpr int steps = 200;
    double sum = 0;
    for (int n = 0; n < steps; ++n) {
      const double q = std::min(std::hypot((n + 0.5) / steps, 0.5), 1.0);
      sum += 2 * force_at(q) * 0.5 / q / steps;
    }
    return sum;
  }

  /// All but those inside solids.
  static std::vector<Touching> outer_points(const Region& on, const Setup& setup) {
    const Points& points = setup.points();
    const Grid& grid = setup.grid();
    std::vector<bool> inner(points.size());
    boost::disjoint_sets_with_storage<> bodies(points.size());
    for (const std::string& name : points.structures()) {
      const Region& whole = points.regions().at(name);
      for (const Triangle& triangle : whole.triangles) {
        inner[triangle[0]] = inner[triangle[1]] = inner[triangle[2]] = true;
      }
      for (const Segment& segment : whole.segments()) {
        inner[segment.from] = inner[segment.to] = false;
        bodies.union_set(segment.from, segment.to);
      }
    }
    std::vector<Touching> outer;
    for (const int k : on) {
      const Vector& start = points.start(k);
      const double weight = std::max(grid.weight(start.y()), 0.25 / grid.y.cells);
      if (!inner[k]) {
        outer.push_back({k, static_cast<int>(bodies.find_set(k)), start, points.length(k),
                         grid.depth * weight});
      }
    }
    return outer;
  }

  /// What starts near is not pushed apart: a curve's own neighbours may come to half of their first
  /// distance, and other points to all of it.
  [[nodiscard]] double gap_between(const Touching& a, const Touching& b) const {
    const Vector span = nearest_image(a.start - b.start, grid_.periods());
    return std::min(gap_, (a.body == b.body ? 0.5 : 1) * span.norm());
  }

  template <class Visit>
  void for_each_touch(const Vectors& position, const Visit& visit) const {
    const int count = static_cast<int>(touching_.size());
    for (int n = 0; n < count; ++n) {
      const Touching& point = touching_[n];
      const Vector at = position.col(point.point);
      if (!at.allFinite()) {
        return;  // the step has blown up, and will be rolled back
      }
      places_[n] = at.cwiseQuotient(cell_);
      for (const auto& [side, wall] : walls_) {
        const double distance = side.outward() * (wall - at[side.axis]);
        const double gap = std::min(gap_, std::abs(wall - point.start[side.axis]));
        if (distance < gap && gap > 0) {
          visit(Touch{n, -1, -side.outward() * Vector(1 - side.axis, side.axis), gap,
                      distance / gap, pressure_ / force_at(0.5) * point.length * point.depth});
        }
      }
    }
    bins_.fill(places_, count, gap_ / cell_.minCoeff());
    bins_.for_each_pair([&](int by, int on, const Vector& cells) {
      const Touching& a = touching_[on];
      const Touching& b = touching_[by];
      const Vector span = cells.cwiseProduct(cell_);
      const double distance = span.norm();
      if (const double gap = gap_between(a, b); distance < gap && distance > 0) {
        visit(Touch{on, by, span / distance, gap, distance / gap,
                    pair_strength_ * a.length * b.length * (a.depth + b.depth) / 2});
      }
    });
  }

  const Grid& grid_;
  Vector cell_;           ///< m
  double gap_;            ///< m
  double pressure_;       ///< Pa
  double pair_strength_;  ///< Pa/m
  std::vector<Touching> touching_;
  std::vector<Wall> walls_;
  mutable Places places_;  ///< In cells.
  mutable Bins bins_;
};

}  // namespace chyle
