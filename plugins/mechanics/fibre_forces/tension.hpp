#pragma once

#include <chyle/activation.hpp>

#include "chains.hpp"

namespace chyle {

/// Each segment has the tension k e (1 + (e / e2)^2), with the strain e = (length - rest) / ds.
class Tension : public ForceLaw {
public:
  struct Settings : FibreSettings {
    double rest_fraction = 1;
    double doubling_strain = INFINITY;
    Formula active_length = Formula::constant(1);
    Activation::Timing timing;

    void declare(Schema& schema) {
      FibreSettings::declare(schema, "N", "Tension over strain, for small strains.");
      schema
          .add("rest_fraction", rest_fraction,
               "Each segment's length at rest, over its first length.")
          .at_least(0)
          .optional();
      schema
          .add("active_length", active_length,
               "Multiplies the length at rest of the segment that started at that place.")
          .at_least(0)
          .optional();
      timing.declare(schema);
    }
  };

  Tension(const Settings& settings, Setup& setup) : chain_{&setup.team()} {
    const Vectors& start = setup.state().position;
    std::vector<Activation::Element> middles;
    for (const Segment& segment : settings.on.segments()) {
      middles.push_back({segment.to, start.col(segment.from) + segment.span(start) / 2});
      springs_.push_back({segment, settings.stiffness / segment.spacing,
                          settings.rest_fraction * segment.span(start).norm(),
                          std::pow(segment.spacing * settings.doubling_strain, -2),
                          passive_.size()});
      passive_.push_back(springs_.back().rest);
    }
    if (springs_.empty()) {
      setup.reject("on", "has no curve.");
    }
    require_driven(setup, {"active_length"});
    active_ = {setup,       "active_length", settings.active_length, 1, settings.timing,
               settings.on, middles};
    const auto matters = [&](const Spring& spring) {
      return std::min(spring.from, spring.to) < setup.points().active();
    };
    std::ranges::copy_if(springs_, std::back_inserter(mattering_), matters);
    loose_ =
        chain_.take(springs_, matters, [&](const Spring& spring) -> std::optional<Chain::Link> {
          if (!settings.tuned || !active_.idle() || std::abs(spring.to - spring.from) != 1 ||
              !spring.shift.isZero(0)) {
            return std::nullopt;
          }
          Vector constants = Vector::Zero();
          constants.head<2>() << spring.rest, spring.stiffening;
          return {{std::min(spring.from, spring.to), spring.stiffness, constants}};
        });
  }

  void add_forces(const Configuration& now, Vectors& forces) const override {
    activate(loose_, now.time);
    add_chain_tension(chain_, now.position, forces);
    for (const Spring& spring : loose_) {
      const Vector span = spring.span(now.position);
      const double length = std::max(span.norm(), 1e-150);
      const Vector pull = spring.tension(length) / length * span;
      forces.col(spring.from) += pull;
      forces.col(spring.to) -= pull;
    }
  }

  [[nodiscard]] std::optional<double> energy(const Configuration& now) const override {
    activate(springs_, now.time);
    double sum = 0;
    for (const Spring& spring : springs_) {
      const double square = std::pow(spring.span(now.position).norm() - spring.rest, 2);
      sum += spring.stiffness * square * (0.5 + 0.25 * spring.stiffening * square);
    }
    return sum;
  }

  bool add_stiffness(const Configuration& now, std::vector<Stiffness>& matrix) const override {
    activate(mattering_, now.time);
    const std::size_t first = matrix.size();
    matrix.resize(first + 4 * mattering_.size());
    chain_.team->split(static_cast<int>(mattering_.size()), [&](Range share) {
      Stiffness* entry = matrix.data() + first + 4L * share.begin;
      for (int index = share.begin; index < share.end; ++index) {
        const Spring& spring = mattering_[index];
        const Matrix block = spring.block(now.position);
        *entry++ = {spring.from, spring.from, block};
        *entry++ = {spring.to, spring.to, block};
        *entry++ = {spring.from, spring.to, -block};
        *entry++ = {spring.to, spring.from, -block};
      }
    });
    return true;
  }

  void add_tensions(const Configuration& now, std::span<double> tensions) const override {
    activate(springs_, now.time);
    for (const Spring& spring : springs_) {
      const double tension = spring.tension(spring.span(now.position).norm());
      tensions[spring.from] += tension;
      tensions[spring.to] += tension;
    }
  }

  [[nodiscard]] bool is_internal() const override { return !active_.idle(); }

  [[nodiscard]] std::vector<std::vector<int>> driven_by(const Schedule& schedule) const override {
    return active_.driven_by(schedule);
  }

private:
  struct Spring : Segment {
    double stiffness;   ///< N/m
    double rest;        ///< m
    double stiffening;  ///< 1/m^2
    std::size_t number;

    [[nodiscard]] double tension(double length) const {
      const double stretch = length - rest;
      return stiffness * stretch * (1 + stiffening * stretch * stretch);
    }

    [[nodiscard]] Matrix block(const Vectors& position) const {
      const Vector line = span(position);
      const double length = std::max(line.norm(), 1e-150);
      const double along = stiffness * (1 + 3 * stiffening * std::pow(length - rest, 2));
      const double across = std::max(tension(length) / length, 0.0);  // buckling is left out
      return spring_block(line / length, along, across);
    }
  };

  void activate(std::vector<Spring>& springs, double time) const {
    if (!active_.idle()) {
      const std::vector<double>& factors = active_.at(time);
      for (Spring& spring : springs) {
        spring.rest = passive_[spring.number] * std::max(factors[spring.number], 0.0);
      }
    }
  }

  mutable std::vector<Spring> springs_;
  mutable std::vector<Spring> mattering_;  ///< Those that touch an active point.
  mutable std::vector<Spring> loose_;
  std::vector<double> passive_;  ///< m: the lengths at rest, before any activity.
  Activation active_;
  Chain chain_;
};

struct StiffeningTension final : Tension {
  struct Settings : Tension::Settings {
    void declare(Schema& schema) {
      Tension::Settings::declare(schema);
      schema.add("doubling_strain", doubling_strain, "Where the tension is twice the linear law's.")
          .positive();
    }
  };

  StiffeningTension(const Settings& settings, Setup& setup) : Tension(settings, setup) {}
};

}  // namespace chyle
