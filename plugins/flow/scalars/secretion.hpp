#pragma once

#include "lining.hpp"
#include "variables.hpp"

namespace chyle {

/// A flux that falls as its own scalar rises is taken implicitly, so no uptake limits the step.
class Secretion final : public Source {
public:
  struct Settings {
    Region on;
    const Scalar* scalar = nullptr;
    Deferred flux;
    double area = 0;

    void declare(Schema& schema) {
      schema.add("on", on, "The wall.");
      schema.add("scalar", scalar, "What it gives or takes.");
      schema
          .add("flux", flux, "the scalar's unit times m/s",
               "For each area of wall, to both sides together; below 0 it absorbs. Of the scalars "
               "there, shear, stretch, the first x and y, and t.")
          .relation();
      schema.add("area", area, "m^2", "Of each point. By default, its present share of its curve.")
          .positive()
          .optional();
    }
  };

  Secretion(const Settings& settings, Setup& setup)
      : model_(setup.model()),
        scalar_(settings.scalar),
        lining_(setup, settings.on, settings.area),
        flux_(lining_.relation(settings.flux, product_of(scalar_->unit(), "m/s"))),
        own_(variable_of(model_, *scalar_)),
        variables_(lining_.variables()) {}

  void add_exchange(const Scalar& scalar, double time, Exchange& exchange) const override {
    if (&scalar != scalar_) {
      return;
    }
    const State& state = model_.state;
    for (const Patch& patch : lining_.patches()) {
      lining_.read(patch, time, variables_);
      const double value = variables_[own_];
      const double flux = flux_(variables_);
      const double uptake = flux_.uses(own_) ? uptake_at(value, flux) : 0;
      const double area = lining_.area(patch);
      exchange.spread(state.position.col(patch.point) +
                          (time - state.time) * state.point_velocity.col(patch.point),
                      area * (flux + uptake * value), area * uptake);
    }
  }

private:
  /// m/s: the steeper of the flux's tangent and its chord from 0. The tangent keeps a step stable,
  /// and the chord keeps an uptake that saturates from taking more than there is.
  [[nodiscard]] double uptake_at(double value, double flux) const {
    const auto fall_to = [&](double other) {
      variables_[own_] = other;
      const double fall = (flux_(variables_) - flux) / (value - other);
      return std::isfinite(fall) ? fall : 0;
    };
    if (value != 0) {
      return std::max({fall_to(value * (1 + 1e-6)), fall_to(0), 0.0});
    }
    // With no value to scale a nudge, what the flux would bring in a step does.
    const double cell = std::sqrt(model_.grid.cell_area());
    return std::max(fall_to(flux != 0 ? 1e-3 * flux * model_.step_length / cell : 1e-100), 0.0);
  }

  const Model& model_;
  const Scalar* scalar_;
  Lining lining_;
  Relation flux_;
  std::size_t own_;  ///< The scalar's index among the variables.
  mutable std::vector<double> variables_;
};

}  // namespace chyle
