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
      schema.add("gravity", gravity, "m/s^2", R"(Along each axis, such as "-9.81 m/s^2".)");
      schema.add("weight", weight, "Multiplies the force, as for a region in which alone it acts.")
          .of_place()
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
      Index cell{};
      for (const int axis : axes) {
        cell[axis] = n * std::array{37, 1, 59}[axis] % grid.axis(axis).cells;
      }
      places.push_back(grid.place(Location::centre, cell));
    }
    require_usable(setup, "gravity", gravity_, places);
    require_usable(setup, "weight", padded(settings.weight), places);
    const double expansion =
        settings.expansion.relation(inverse_of(settings.scalar->unit()), {})({});
    for_each_free_face(grid, [&](int axis, const Index& at) {
      const double weight = evaluate_at(settings.weight, grid.place(faces_across(axis), at));
      gains_[axis].set(at, -setup.fluid().density * expansion * weight);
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
    const bool uniform = std::ranges::none_of(gravity_, uses_place);
    const Vector usual = uniform ? evaluate(gravity_, Vector::Zero(), time) : Vector::Zero();
    for_each_free_face(grid, [&](int axis, const Index& at) {
      double gravity = usual[axis];
      if (!uniform) {
        gravity = evaluate_at(gravity_[axis], grid.place(faces_across(axis), at), time);
      }
      if (gravity != 0) {
        const Index before = shifted(at, axis, -1);
        const double value = (now[at] + now[before] + ahead * (rate[at] + rate[before]) +
                              curve * (bend[at] + bend[before])) /
                             2;
        force[axis].add(at, gains_[axis][at] * (value - reference_) * gravity);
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
    all_cells(grid).grown(1).for_each([&](const Index& at) {
      const double slope = (now[at] - std::exchange(last[at], now[at])) * (1 / length);
      bend[at] = (slope - std::exchange(rate[at], slope)) * per_span;
    });
    last_length_ = length;
    lead_ = std::exchange(looked_ahead_, false) ? 0 : 0.5;
  }

  /// Layers swing or overturn at up to the buoyancy frequency N, with N^2 = expansion |gravity|
  /// |grad value|. Viscosity slows that to N^2 / (nu k^2), at the box's least wavenumber k.
  [[nodiscard]] double step_limit() const override {
    const Grid& grid = values_.grid();
    const bool uniform = std::ranges::none_of(gravity_, uses_place);
    double gravity = evaluate(gravity_, grid.place(Location::centre, {}), state_.time).norm();
    const auto value = values_.view<double>();
    double largest = 0;  // kg/(m^3 s^2)
    for_each_free_face(grid, [&](int axis, const Index& at) {
      if (!uniform) {
        gravity = evaluate(gravity_, grid.place(faces_across(axis), at), state_.time).norm();
      }
      // The cells beside an edge feel its value too.
      const auto rise = [&](int to) {
        return std::abs(value[shifted(at, axis, to)] - value[shifted(at, axis, to - 1)]);
      };
      const double jump = std::max({rise(-1), rise(0), rise(1)});
      largest =
          std::max(largest, std::abs(gains_[axis][at]) * gravity * jump / grid.axis(axis).spacing);
    });
    const double friction = fluid_.viscosity * std::pow(least_wavenumber(grid), 2);
    return largest > 0 ? radians * std::max(std::sqrt(fluid_.density / largest), friction / largest)
                       : INFINITY;
  }

private:
  static constexpr double radians = 0.1;  ///< In a step: a wave then loses under 0.4% in a period.

  /// 1/m: a bound on that of any flow which can lift the layers.
  static double least_wavenumber(const Grid& grid) {
    const Vector size = grid.size();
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
