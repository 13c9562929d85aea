#pragma once

#include "gauge.hpp"

namespace chyle {

/// The fluid is incompressible, so any change in the area is fluid that leaks through the curve.
class EnclosedArea final : public Gauge {
public:
  struct Settings {
    Region of;

    void declare(Schema& schema) { schema.add("of", of, "Closed curves, whose areas are added."); }
  };

  EnclosedArea(const Settings& settings, Setup& setup)
      : Gauge(setup, {{"area", "m^2", "Enclosed area", true},
                      {"change", "%", "Change in area since the start", true},
                      {"perimeter", "m", "Perimeter"}}) {
    for (const Curve& curve : settings.of.curves) {
      if (!curve.closed || !curve.period.isZero(0)) {
        setup.reject("of", "has a curve that is open, or closes through a periodic edge.");
      }
      loops_.push_back(Region{.curves = {curve}}.segments());
    }
    first_area_ = area();
    if (first_area_ == 0) {
      setup.reject("of", "needs a closed curve round some area.");
    }
  }

private:
  [[nodiscard]] double area() const {
    const Vectors& position = model_.state.position;
    double sum = 0;
    for (const auto& loop : loops_) {
      double twice = 0;
      for (const Segment& segment : loop) {
        twice += segment.span(position).x() * (position(1, segment.from) + position(1, segment.to));
      }
      sum += std::abs(twice) / 2;
    }
    return sum;
  }

  void measure(std::span<double> values) const override {
    values[0] = area();
    values[1] = values[0] / first_area_ - 1;
    values[2] = 0;
    for (const auto& loop : loops_) {
      for (const Segment& segment : loop) {
        values[2] += segment.span(model_.state.position).norm();
      }
    }
  }

  std::vector<std::vector<Segment>> loops_;
  double first_area_;
};

/// Points have no mass, so the sum of the laws' forces on them is the force on the fluid, and minus
/// the drag.
class TotalForce final : public Gauge {
public:
  struct Settings {
    Region on;
    std::vector<std::string> laws;

    void declare(Schema& schema) {
      schema.add("on", on, "The points whose forces are added.");
      schema.add("laws", laws, "The names of the forces that count; by default, all.").optional();
    }
  };

  TotalForce(Settings settings, Setup& setup)
      : Gauge(setup, {{"x", "N", "Force on the fluid along x", true},
                      {"y", "N", "Force on the fluid along y", true}}),
        on_(std::move(settings.on)),
        laws_(setup.model().all(Kind::force)),
        forces_(2, setup.points().size()) {
    for (const std::string& name : settings.laws) {
      try {
        std::ignore = setup.model().find(Kind::force, name);
      } catch (const InputError& error) {
        setup.reject("laws", error.what());
      }
    }
    std::erase_if(laws_, [&](const Member* law) {
      return setup.has("laws") && std::ranges::count(settings.laws, law->name) == 0;
    });
  }

private:
  void measure(std::span<double> values) const override {
    forces_.setZero();
    for (const Member* law : laws_) {
      law->as<ForceLaw>().add_forces(now(), forces_);
    }
    model_.points.reflect(forces_);  // a law may leave out the images
    Vector sum = Vector::Zero();
    for (const int k : on_) {
      sum += forces_.col(k);
    }
    values[0] = sum.x();
    values[1] = sum.y();
  }

  Region on_;
  std::vector<Member*> laws_;
  mutable Vectors forces_;
};

}  // namespace chyle
