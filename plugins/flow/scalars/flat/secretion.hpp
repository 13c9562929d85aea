#pragma once

#include <chyle/settling.hpp>
#include "lining.hpp"
#include "solute.hpp"
#include "wall_source.hpp"

namespace chyle {

/// A flux that falls as its own scalar rises is taken implicitly, so no uptake limits the step.
class Secretion final : public WallSource {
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

  [[nodiscard]] const Scalar& scalar() const override { return *scalar_; }

  [[nodiscard]] Surface surface() const override {
    Surface found;
    for (const Patch& patch : lining_.patches()) {
      if (const Vector at = model_.state.position.col(patch.point); model_.grid.contains(at)) {
        found.area += lining_.area(patch);
        found.integral += lining_.area(patch) * scalar_->at(at);
      }
    }
    return found;
  }

  /// A flux reads the scalars as a step finds them. So steps must follow how those settle, and
  /// must be short beside the time in which a flux that rises with its own scalar runs away.
  [[nodiscard]] double step_limit() const override {
    double quickest = INFINITY;
    for (const Scalar* scalar : model_.scalars) {
      const Solute* solute = as_solute(model_, *scalar);
      if (solute != nullptr && flux_.uses(variable_of(model_, *scalar))) {
        quickest = std::min(quickest, solute->own_time());
      }
    }
    double rise = 0;  // m/s: the flux's slope against its own scalar, upwards and downwards
    double fall = 0;
    for (std::size_t n = 0; n < lining_.patches().size() && flux_.uses(own_); ++n) {
      lining_.read(lining_.patches()[n], model_.state.time, variables_);
      const double value = variables_[own_];
      const double flux = flux_(variables_);
      variables_[own_] = value != 0 ? value * (1 + 1e-6) : 1e-100;
      const double slope = (flux_(variables_) - flux) / (variables_[own_] - value);
      rise = std::fmax(rise, slope);
      fall = std::fmax(fall, -slope);
    }
    // The wall changes the cell beside it, or the layer that diffusion reaches if that is deeper.
    const double cell = std::min(model_.grid.x.spacing, model_.grid.y.spacing);
    const auto time_at = [&](double speed) {
      return speed > 0 ? std::max(cell, scalar_->diffusivity() / speed) / speed : INFINITY;
    };
    return std::min(0.01 * time_at(rise),
                    settling_step(std::min(quickest, time_at(fall)), model_.state.time));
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
