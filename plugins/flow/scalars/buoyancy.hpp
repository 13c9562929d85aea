#pragma once

#include <chyle/scalar.hpp>
#include <chyle/vector_formula.hpp>
#include <utility>

namespace chyle {

/// Boussinesq's force, -density expansion (value - reference) gravity. The scalar moves after the
/// fluid, so within a step it is extrapolated from the last two.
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
        values_(settings.scalar->values()),
        gravity_(settings.gravity),
        reference_(settings.reference.relation(settings.scalar->unit(), {})({})),
        gains_(values_.grid()),
        last_(setup.keep("last", values_)),
        rate_(setup.keep("rate", Field(values_.grid(), Location::centre))) {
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
    const double ahead = time - state_.time;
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
        const double value = (now(i, j) + now(p, q) + ahead * (rate(i, j) + rate(p, q))) / 2;
        force[axis].add(i, j, gains_[axis](i, j) * (value - reference_) * gravity);
      }
    });
  }

  void evolve(double length) override {
    const auto now = values_.view<double>();
    const auto last = last_.view<double>();
    const auto rate = rate_.view<double>();
    const Grid& grid = values_.grid();
    for (int i = -1; i <= grid.x.cells; ++i) {
      for (int j = -1; j <= grid.y.cells; ++j) {
        rate(i, j) = (now(i, j) - std::exchange(last(i, j), now(i, j))) * (1 / length);
      }
    }
  }

private:
  static std::string inverse_of(const std::string& unit) {
    return unit.empty()                                    ? ""
           : unit.find_first_of("/ ") == std::string::npos ? "1/" + unit
                                                           : "1/(" + unit + ")";
  }

  const State& state_;
  const Field& values_;
  VectorFormula gravity_;
  double reference_;
  VectorField gains_;  ///< kg/m^3 for each unit of the scalar, with the weight.
  Field& last_;
  Field& rate_;
};

}  // namespace chyle
