#pragma once

#include <chyle/folding.hpp>
#include <chyle/on_surfaces.hpp>

#include "near_triangles.hpp"
#include "triangle_parts.hpp"

namespace chyle {

/// Each point is pushed from the triangles near it. With the share q of the gap left, two flat
/// surfaces bear 4 (1 - q)^2 times `pressure`, and the points of each give half of that.
/// A point remembers on which side of a near sheet it is, so one that slips through is pushed back.
class Contact final : public ForceLaw {
public:
  struct Settings {
    Region on;
    double pressure = 0;
    double gap = 0;
    bool walls = true;

    void declare(Schema& schema) {
      schema.add("on", on, "All the surfaces that may meet, themselves included.");
      schema
          .add("pressure", pressure, "Pa", "What two flat surfaces bear with half of the gap left.")
          .positive();
      schema
          .add("gap", gap, "m",
               "Where they begin to touch. By default two cells; it may be far less than one.")
          .positive()
          .optional();
      schema.add("walls", walls, "Whether the box's walls and mirrors push too.").optional();
    }
  };

  Contact(const Settings& settings, Setup& setup)
      : model_(setup.model()),
        surface_(surface_of(setup, "on", settings.on)),
        folding_(model_.points),
        gap_(settings.gap > 0 ? settings.gap : 2 * model_.grid.spacings().maxCoeff()),
        reach_(gap_ + model_.grid.spacings().maxCoeff()),
        pressure_(settings.pressure),
        near_(surface_, model_, gap_, reach_),
        parts_(surface_, model_.points.size()),
        sides_(setup.keep_numbers("sides", static_cast<int>(near_.points().size()))) {
    const std::vector<bool> surface = on_surfaces(model_.points);
    if (!std::ranges::all_of(settings.on, [&](int k) { return surface[k]; })) {
      setup.reject("on", "has a fibre, but in 3D only surfaces touch.");
    }
    const Grid& grid = model_.grid;
    for (const BoxSide side : box_sides) {
      const bool folded = grid.mirrors(side.axis) && side.end == 1;  // there, images push
      if (const Edge edge = grid.edge(side);
          settings.walls && !folded && (edge == Edge::wall || edge == Edge::mirror)) {
        walls_.push_back(side);
      }
    }
    touches_.reserve(1024);
    remember_sides();
    choose_pairs();
  }

  void add_forces(const Configuration& now, Vectors& forces) const override {
    for_each_touch(now.position, [&](const Touch& touch) {
      const Vector push = touch.strength * std::pow(1 - touch.share, 2) * touch.normal;
      forces.col(touch.point) += folding_[touch.point].signs.cwiseProduct(push);
      for_each_corner(touch, [&](int k, const Vector& signs, double share) {
        forces.col(k) -= share * copies_of(k, touch) * signs.cwiseProduct(push);
      });
    });
  }

  [[nodiscard]] std::optional<double> energy(const Configuration& now) const override {
    double sum = 0;
    for_each_touch(now.position, [&](const Touch& touch) {
      sum += touch.strength * touch.gap / 3 * std::pow(1 - touch.share, 3) /
             folding_[touch.point].copies;
    });
    return sum * model_.grid.copies();
  }

  /// Pairs come and go, but the matrix may not. It couples those that start near. Any other takes
  /// twice its stiffness for each side alone, which is never less than the pair's own.
  bool add_stiffness(const Configuration& now, std::vector<Stiffness>& matrix) const override {
    const std::size_t first = matrix.size();
    for (const auto& [on, by] : pairs_) {
      matrix.emplace_back(on, by, Matrix::Zero());
    }
    for_each_touch(now.position, [&](const Touch& touch) {
      std::array<int, 4> points{touch.point};
      std::array<double, 4> shares{1};
      std::array<Vector, 4> normals;
      normals.fill(folding_[touch.point].signs.cwiseProduct(touch.normal));
      int count = 1;
      bool coupled = true;
      for_each_corner(touch, [&](int k, const Vector& signs, double share) {
        std::tie(points[count], shares[count]) = std::pair(k, -share);
        normals[count++] = signs.cwiseProduct(touch.normal);
        coupled = coupled && std::ranges::binary_search(pairs_, std::pair(touch.point, k));
      });
      const double own = 2 * std::max(touch.strength, 0.0) * (1 - touch.share) / touch.gap;
      for (int a = 0; a < count; ++a) {
        for (int b = coupled ? 0 : a; b < (coupled ? count : a + 1); ++b) {
          const double weight = coupled ? shares[a] * shares[b] : 2 * std::abs(shares[a]);
          const auto place = std::ranges::lower_bound(pairs_, std::pair(points[a], points[b]));
          matrix[first + (place - pairs_.begin())].block +=
              weight * own * copies_of(points[a], touch) * normals[a] * normals[b].transpose();
        }
      }
    });
    return true;
  }

  void evolve(double /*length*/) override { remember_sides(); }

private:
  struct Touch {
    int point;
    int triangle = -1;  ///< Below 0 for a wall.
    Vector shares = Vector::Zero();
    Vector normal = Vector::Zero();
    double gap = 0;       ///< m
    double share = 1;     ///< Of the gap, that is left. It is negative once it has crossed.
    double strength = 0;  ///< N. An edge's is negative.
  };

  /// Parts that are touched at one place are joined, and most of them cancel.
  void add(const Touch& touch) const {
    const auto same = std::ranges::find_if(touches_, [&](const Touch& other) {
      return other.gap == touch.gap && std::abs(other.share - touch.share) < 1e-9 &&
             (other.normal - touch.normal).squaredNorm() < 1e-18;
    });
    if (same == touches_.end()) {
      touches_.push_back(touch);
    } else {
      same->strength += touch.strength;
    }
  }

  /// Fills `touches_` for the nth point. Returns its side of the nearest sheet that faces it: that
  /// sheet's number from 1, which is negative behind it.
  double look(const Vectors& position, std::size_t n) const {
    const int k = near_.points()[n];
    const double strength = 2 * pressure_ * model_.points.length(k);
    touches_.clear();
    double side = 0;
    Touch facing{k};
    double nearest = reach_;
    for (const auto& [triangle, gap, may_cross] : near_.of(n)) {
      const auto [shares, away] = near_.closest(position, k, triangle);
      const double distance = away.norm();
      if (distance < gap) {
        const auto press = [&, triangle = triangle, gap = gap](double weight, const Vector& at,
                                                               const Vector& apart) {
          if (const double length = apart.norm(); length < gap && length > 0) {
            add({k, triangle, at, apart / length, gap, length / gap, weight * strength});
          }
        };
        press(1, shares, away);
        parts_.for_each_border(position, k, triangle, press);
      }
      if (!may_cross || distance >= nearest) {
        continue;
      }
      const Vector normal =
          Triangulation::area_of(surface_.sides(position, surface_.triangles()[triangle]))
              .normalized();
      if (const double height = away.dot(normal); std::abs(height) >= 0.7 * distance) {
        nearest = distance;
        side = std::copysign(near_.sheet_of(triangle) + 1, height);
        facing = {k,       triangle,
                  shares,  distance > 0 ? Vector(-away / distance) : Vector(-normal),
                  gap,     -distance / gap,
                  strength};
      }
    }
    const bool crossed = side != 0 && side == -sides_[n];
    std::erase_if(touches_, [&](const Touch& touch) {
      return std::abs(touch.strength) < 1e-9 * strength ||
             (crossed && near_.sheet_of(touch.triangle) == near_.sheet_of(facing.triangle));
    });
    if (crossed) {
      touches_.push_back(facing);
    }
    return crossed ? sides_[n] : side;
  }

  void choose_pairs() {
    const auto couple = [&](int point, const Triangle& corners) {
      for (const int k : corners) {
        pairs_.emplace_back(folding_[point].original, folding_[k].original);
        pairs_.emplace_back(folding_[k].original, folding_[point].original);
      }
    };
    for (const Triangle& corners : surface_.triangles()) {
      for (const int k : corners) {
        couple(k, corners);
      }
    }
    for (std::size_t n = 0; const int k : near_.points()) {
      for (const NearTriangles::Candidate& near : near_.of(n++)) {
        if (near.may_cross) {
          couple(k, surface_.triangles()[near.triangle]);
        }
      }
    }
    std::ranges::sort(pairs_);
    pairs_.erase(std::unique(pairs_.begin(), pairs_.end()), pairs_.end());
  }

  void remember_sides() {
    near_.follow(model_.state.position);
    for (std::size_t n = 0; n < sides_.size(); ++n) {
      sides_[n] = look(model_.state.position, n);
    }
  }

  template <class Visit>
  void for_each_touch(const Vectors& position, const Visit& visit) const {
    if (!position.allFinite()) {
      return;  // the step has blown up, and will be rolled back
    }
    near_.follow(position);
    for (std::size_t n = 0; const int k : near_.points()) {
      look(position, n++);
      std::ranges::for_each(touches_, visit);
      for (const BoxSide side : walls_) {
        const Axis& axis = model_.grid.axis(side.axis);
        const double wall = side.end == 0 ? axis.origin : axis.end();
        const double distance = side.outward() * (wall - position(side.axis, k));
        const double gap = std::min(gap_, std::abs(wall - model_.points.start(k)[side.axis]));
        if (distance < gap && gap > 0) {
          visit(Touch{k, -1, Vector::Zero(), -side.outward() * Vector::Unit(side.axis), gap,
                      distance / gap, 4 * pressure_ * model_.points.length(k)});
        }
      }
    }
  }

  /// What a point does to an image, its own image does to that one's original. This is how often.
  [[nodiscard]] double copies_of(int original, const Touch& touch) const {
    return folding_[original].copies / folding_[touch.point].copies;
  }

  /// Calls `visit(original, signs, share)`.
  template <class Visit>
  void for_each_corner(const Touch& touch, const Visit& visit) const {
    for (int corner = 0; corner < 3 && touch.triangle >= 0; ++corner) {
      const auto [original, signs, copies] = folding_[surface_.triangles()[touch.triangle][corner]];
      visit(original, signs, touch.shares[corner]);
    }
  }

  const Model& model_;
  Triangulation surface_;
  Folding folding_;
  double gap_;       ///< m
  double reach_;     ///< m: within it, a point knows its side.
  double pressure_;  ///< Pa
  std::vector<BoxSide> walls_;
  mutable NearTriangles near_;
  TriangleParts parts_;
  mutable std::vector<Touch> touches_;
  std::vector<double>& sides_;
  std::vector<std::pair<int, int>>
      pairs_;  ///< Of active points that the stiffness couples, in order.
};

}  // namespace chyle
