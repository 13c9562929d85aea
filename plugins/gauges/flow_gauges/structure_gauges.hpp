#pragma once

#include <chyle/gauge.hpp>
#include <chyle/sensors.hpp>

namespace chyle {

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
      : Gauge(setup, components()),
        on_(std::move(settings.on)),
        all_laws_(!setup.has("laws")),
        laws_(setup.model().all(Kind::force)),
        forces_(dimensions, setup.points().size()) {
    follow_steps(setup);
    setup.output().plots = {{"Force on the fluid", "Force", place_variables(false)}};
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
  static std::vector<Quantity> components() {
    std::vector<Quantity> all;
    for (const std::string& name : place_variables(false)) {
      all.push_back({name, "N", "Force on the fluid along " + name, true});
    }
    return all;
  }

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
    Vector::Map(values.data()) = sum;
  }

  Region on_;
  bool all_laws_;
  std::vector<Member*> laws_;
  mutable Vectors forces_;
};

}  // namespace chyle
