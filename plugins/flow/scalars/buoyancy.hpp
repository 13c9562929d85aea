#pragma once

#include <chyle/scalar.hpp>
#include <chyle/vector_formula.hpp>
#include <numbers>
#include <utility>

namespace chyle {

/// Boussinesq's force, -density expansion (value - reference) gravity. The scalar moves after the
/// fluid, so within a step it is extrapolated, by a parabola through its last three values. A
/// straight line would lag, and so make every wave in stable layers grow; the parabola leads a
/// little.
class Buoyancy final : public Source {
public:
  struct Settings {
    const Scalar* scalar = nullptr;
    Deferred expansion;
    Deferred reference;
    VectorFormula gravity;
    Formula weight = Formula::constant(1);

    void declare(Schema& schema) {
      schema.add("scalar", scalar, "What changes the fluid's density.");
      schema
          .add("expansion", expansion, "1 over the scalar's unit",
               "The share by which the density falls for each unit. Below 0 for a heavy solute.")
          .relation();
      schema
          .add("reference", reference, "the scalar's unit",
               "At which the fluid has fluid.density. By default 0.")
          .relation()
          .optional();
      schema.add("gravity", gravity, "m/s^2", R"(Such as ["0 m/s^2", "-9.81 m/s^2"].)");
      schema.add("weight", weight, "Multiplies the force, as for a region in which alone it acts.")
          .of({"x", "y"})
          .optional();
    }
  };

  Buoyancy(const Settings& settings, Setup& setup)
      : state_(setup.state()),
        fluid_(setup.fluid()),
        values_(settings.scalar->values()),
        gravity_(settings.gravity),
        reference_(settings.reference.relation(settings.scalar->unit(), {})({})),
        gains_(values_.grid()),
        last_(setup.keep("last", values_)),
        rate_(setup.keep("rate", Field(values_.grid(), Location::centre))),
        bend_(setup.keep("bend", rate_)),
        last_length_(setup.keep_numbers("last_length", 1)[0]),
        lead_(setup.keep_numbers("lead", 1)[0]),
        step_length_(setup.model().step_length) {
    Places places;
    const Grid& grid = setup.grid();
    for (int n = 0; n < 97; ++n) {
      places.push_back(grid.position(Location::centre, n * 37 % grid.x.cells, n % grid.y.cells));
    }
    require_usable(setup, "gravity", gravity_, places);
    require_usable(setup, "weight", {settings.weight, Formula::constant(0)}, places);
    const double expansion =
        settings.expansion.relation(inverse_of(settings.scalar->unit()), {})({});
    for_each_free_face(grid, [&](int axis, int i, int j) {
      const Vector at = grid.position(faces_across(axis), i, j);
      gains_[axis].set(i, j, -setup.fluid().density * expansion * settings.weight(at.x(), at.y()));
    });
  }

  void add_momentum(double time, const VectorField& /*velocity*/,
                    VectorField& force) const override {
    const Grid& grid = force.grid();
    const auto now = values_.view<double>();
    const auto rate = std::as_const(rate_).view<double>();
    const auto bend = std::as_const(bend_).view<double>();
    looked_ahead_ = looked_ahead_ || time > state_.time;
    const double ahead = std::max(time - state_.time, lead_ * step_length_);
    const double curve = ahead * (ahead + last_length_);
    const bool uniform = !uses(gravity_, "x") && !uses(gravity_, "y");
    const Vector usual = uniform ? evaluate(gravity_, Vector::Zero(), time) : Vector::Zero();
    for_each_free_face(grid, [&](int axis, int i, int j) {
      double gravity = usual[axis];
      if (!uniform) {
        const Vector at = grid.position(faces_across(axis), i, j);
        gravity = gravity_[axis](at.x(), at.y(), time);
      }
      if (gravity != 0) {
        const int p = i - 1 + axis;
        const int q = j - axis;
        const double value = (now(i, j) + now(p, q) + ahead * (rate(i, j) + rate(p, q)) +
                              curve * (bend(i, j) + bend(p, q))) /
                             2;
        force[axis].add(i, j, gains_[axis](i, j) * (value - reference_) * gravity);
      }
    });
  }

  void evolve(double length) override {
    const auto now = values_.view<double>();
    const auto last = last_.view<double>();
    const auto rate = rate_.view<double>();
    const auto bend = bend_.view<double>();
    const Grid& grid = values_.grid();
    const double per_span = last_length_ > 0 ? 1 / (length + last_length_) : 0;
    for (int i = -1; i <= grid.x.cells; ++i) {
      for (int j = -1; j <= grid.y.cells; ++j) {
        const double slope = (now(i, j) - std::exchange(last(i, j), now(i, j))) * (1 / length);
        bend(i, j) = (slope - std::exchange(rate(i, j), slope)) * per_span;
      }
    }
    last_length_ = length;
    lead_ = std::exchange(looked_ahead_, false) ? 0 : 0.5;
  }

  /// Layers swing or overturn at up to the buoyancy frequency N, with N^2 = expansion |gravity|
  /// |grad value|. Viscosity slows that to N^2 / (nu k^2), at the box's least wavenumber k.
  [[nodiscard]] double step_limit() const override {
    const Grid& grid = values_.grid();
    const bool uniform = !uses(gravity_, "x") && !uses(gravity_, "y");
    double gravity = evaluate(gravity_, grid.position(Location::centre, 0, 0), state_.time).norm();
    const auto value = values_.view<double>();
    double largest = 0;  // kg/(m^3 s^2)
    for_each_free_face(grid, [&](int axis, int i, int j) {
      if (!uniform) {
        gravity = evaluate(gravity_, grid.position(faces_across(axis), i, j), state_.time).norm();
      }
      // The cells beside an edge feel its value too.
      const int di = 1 - axis;
      const double jump =
          std::max({std::abs(value(i, j) - value(i - di, j - axis)),
                    std::abs(value(i + di, j + axis) - value(i, j)),
                    std::abs(value(i - di, j - axis) - value(i - 2 * di, j - 2 * axis))});
      largest = std::max(largest,
                         std::abs(gains_[axis](i, j)) * gravity * jump / grid.axis(axis).spacing);
    });
    const double friction = fluid_.viscosity * std::pow(least_wavenumber(grid), 2);
    return largest > 0 ? radians * std::max(std::sqrt(fluid_.density / largest), friction / largest)
                       : INFINITY;
  }

private:
  static constexpr double radians = 0.1;  ///< In a step: a wave then loses under 0.4% in a period.

  /// 1/m: a bound on that of any flow which can lift the layers.
  static double least_wavenumber(const Grid& grid) {
    const Vector size(grid.x.length(), grid.y.length() * grid.copies());
    double least = grid.has(Edge::pressure) ? 0 : std::numbers::pi / size.maxCoeff();
    for (const BoxSide side : box_sides) {
      least = std::max(least, grid.no_slip(side) ? std::numbers::pi / 2 / size[side.axis] : 0);
    }
    return least;
  }

  static std::string inverse_of(const std::string& unit) {
    return unit.empty()                                    ? ""
           : unit.find_first_of("/ ") == std::string::npos ? "1/" + unit
                                                           : "1/(" + unit + ")";
  }

  const State& state_;
  Fluid fluid_;
  const Field& values_;
  VectorFormula gravity_;
  double reference_;
  VectorField gains_;  ///< kg/m^3 for each unit of the scalar, with the weight.
  Field& last_;
  Field& rate_;  ///< The parabola's first divided difference,
  Field& bend_;  ///< and its second.
  double& last_length_;
  /// Of a step. A stepper that asks for the force at a step's start alone is given that of its
  /// middle.
  double& lead_;
  const double& step_length_;
  mutable bool looked_ahead_ = false;  ///< From a step to evolve().
};

}  // namespace chyle
