#pragma once

#include <chyle/on_surfaces.hpp>
#include <chyle/setup.hpp>

namespace chyle {

/// Springs that keep each point at its first distances from the two nearest, or in 3D three, of
/// another region.
class Joint final : public ForceLaw {
public:
  struct Settings {
    Region on;
    Region to;
    double stiffness = 0;

    void declare(Schema& schema) {
      schema.add("on", on, "The points to tie. One makes a hinge, and several make a clamp.");
      schema.add("to", to, "What they are tied to. It must start within four cells of each.");
      schema.add("stiffness", stiffness, "N/m^2", "Per length of curve.").positive();
    }
  };

  Joint(const Settings& settings, Setup& setup) {
    const Points& points = setup.points();
    const double cell = setup.grid().spacings().maxCoeff();
    std::vector<std::pair<double, int>> near;
    const std::vector<bool> surface = on_surfaces(points);
    for (const int k : settings.on) {
      if (surface[k]) {
        setup.reject("on", "has points of a surface. Tie a fibre to the surface instead.");
      }
      near.clear();
      for (const int other : settings.to) {
        const double distance = (points.start(other) - points.start(k)).norm();
        if (other != k && distance <= 4 * cell) {
          near.emplace_back(distance, other);
        }
      }
      if (near.empty()) {
        setup.reject("to", "has no point within four cells of " +
                               setup.grid().in_words(points.start(k)) + ", on " + points.owner(k) +
                               ".");
      }
      std::ranges::sort(near);
      // One spring of no length holds in all directions.
      near.resize(near[0].first < 1e-6 * cell ? 1 : std::min<std::size_t>(near.size(), dimensions));
      for (const auto& [distance, other] : near) {
        springs_.push_back(
            {k, other, distance < 1e-6 * cell ? 0 : distance,
             settings.stiffness * points.length(k) / static_cast<double>(near.size())});
      }
    }
  }

  void add_forces(const Configuration& now, Vectors& forces) const override {
    for (const Spring& spring : springs_) {
      const Vector span = spring.span(now);
      const Vector pull = spring.stiffness * spring.stretched(span) * span;
      forces.col(spring.from) += pull;
      forces.col(spring.to) -= pull;
    }
  }

  [[nodiscard]] std::optional<double> energy(const Configuration& now) const override {
    double sum = 0;
    for (const Spring& spring : springs_) {
      sum += spring.stiffness / 2 * std::pow(spring.span(now).norm() - spring.rest, 2);
    }
    return sum;
  }

  bool add_stiffness(const Configuration& now, std::vector<Stiffness>& matrix) const override {
    for (const Spring& spring : springs_) {
      const Vector span = spring.span(now);
      const double across = std::max(spring.stretched(span), 0.0);
      add_spring(matrix, spring.from, spring.to,
                 spring.stiffness * spring_block(span.normalized(), 1, across));
    }
    return true;
  }

private:
  struct Spring {
    int from;
    int to;
    double rest;       ///< m
    double stiffness;  ///< N/m

    [[nodiscard]] Vector span(const Configuration& now) const {
      return now.position.col(to) - now.position.col(from);
    }
    /// The share of its length that is beyond the rest length.
    [[nodiscard]] double stretched(const Vector& span) const {
      return 1 - rest / std::max(span.norm(), 1e-150);
    }
  };

  std::vector<Spring> springs_;
};

}  // namespace chyle
