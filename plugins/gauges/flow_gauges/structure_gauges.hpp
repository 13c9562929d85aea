#pragma once

#include <chyle/gauge.hpp>
#include <chyle/sensors.hpp>

namespace chyle {

/// The fluid is incompressible, so any change in the area is fluid that leaks through the curve.
/// In round geometry, it is the volume.
class EnclosedArea final : public Gauge {
public:
  struct Settings {
    Region on;

    void declare(Schema& schema) {
      schema.add("on", on, "Closed curves, whose areas are added, a hole's too.").formerly("of");
    }
  };

  EnclosedArea(const Settings& settings, Setup& setup)
      : Gauge(setup, quantities_in(setup.grid())),
        curves_(settings.on.curves),
        segments_(settings.on.segments()) {
    follow_steps(setup);
    for (const Curve& curve : settings.on.curves) {
      if (!encloses(curve)) {
        setup.reject(setup.has("of") ? "of" : "on",
                     "has a curve that is open, or closes through a periodic edge.");
      }
    }
    require_whole_body(setup, setup.has("of") ? "of" : "on", settings.on);
    first_area_ = area();
    if (first_area_ == 0) {
      setup.reject(setup.has("of") ? "of" : "on", "needs a closed curve round some area.");
    }
    setup.output().plots = {{quantities().front().label, "Change since the start", {"change"}},
                            {"Perimeter", "Length", {"perimeter"}}};
  }

private:
  static std::vector<Quantity> quantities_in(const Grid& grid) {
    const std::string name = grid.axisymmetric ? "volume" : "area";
    return {{name, grid.axisymmetric ? "m^3" : "m^2", "Enclosed " + name, true},
            {"change", "%", "Change in " + name + " since the start", true},
            {"perimeter", "m", "Perimeter"}};
  }

  [[nodiscard]] double area() const {
    double sum = 0;
    for (const Curve& curve : curves_) {
      sum += model_.grid.axisymmetric ? curve.volume(model_.state.position, model_.grid)
                                      : curve.area(model_.state.position);
    }
    return sum;
  }

  void measure(std::span<double> values) const override {
    values[0] = area();
    values[1] = values[0] / first_area_ - 1;
    values[2] = 0;
    for (const Segment& segment : segments_) {
      values[2] += segment.span(model_.state.position).norm();
    }
  }

  std::vector<Curve> curves_;
  std::vector<Segment> segments_;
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
        all_laws_(!setup.has("laws")),
        laws_(setup.model().all(Kind::force)),
        forces_(2, setup.points().size()) {
    follow_steps(setup);
    setup.output().plots = {{"Force on the fluid", "Force", {"x", "y"}}};
    require_whole_body(setup, "on", on_);
    for (const std::string& name : settings.laws) {
      try {
        std::ignore = setup.model().find(Kind::force, name);
      } catch (const InputError& error) {
        setup.reject("laws", error.what());
      }
    }
    std::erase_if(laws_, [&](const Member* law) {
      return std::ranges::count(settings.laws, law->name) == 0;
    });
  }

private:
  void measure(std::span<double> values) const override {
    if (all_laws_) {
      find_forces_on_fluid(model_, forces_);
    } else {
      forces_.setZero();
      for (const Member* law : laws_) {
        law->as<ForceLaw>().add_forces(now(), forces_);
      }
      model_.points.reflect(forces_);  // a law may leave out the images
    }
    Vector sum = Vector::Zero();
    for (const int k : on_) {
      sum += forces_.col(k);
    }
    values[0] = sum.x();
    values[1] = sum.y();
  }

  Region on_;
  bool all_laws_;
  std::vector<Member*> laws_;
  mutable Vectors forces_;
};

}  // namespace chyle
