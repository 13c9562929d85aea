#pragma once

#include <chyle/vector_formula.hpp>

namespace chyle {

/// Adds `value(part, i, j)` at each face whose velocity is unknown. `part` is 0 for x.
template <class Function>
void add_at_faces(VectorField& field, const Function& value) {
  for_each_free_face(field.grid(),
                     [&](int part, int i, int j) { field[part].add(i, j, value(part, i, j)); });
}

inline void add_formula(const VectorFormula& formula, double time, VectorField& field) {
  add_at_faces(field, [&](int part, int i, int j) {
    const Vector at = field.grid().position(faces_across(part), i, j);
    return formula[part](at.x(), at.y(), time);
  });
}

/// The formula's values at the start, once it has been checked.
inline VectorField first_values(const Setup& setup, const std::string& setting,
                                const VectorFormula& formula) {
  const Grid& grid = setup.grid();
  VectorField field(grid.with(Precision::full));
  add_formula(formula, 0, field);
  Places places;
  const std::int64_t every = grid.cells() / 2048 * 2 + 1;  // odd, so that it drifts across the rows
  for_each_cell(grid, [&](int i, int j) {
    const Vector centre = grid.position(Location::centre, i, j);
    if (!std::isfinite(field.x(i, j) + field.y(i, j))) {
      setup.reject(setting,
                   "is not finite near " + setup.grid().in_words(centre) + " at the start.");
    }
    if ((std::int64_t{i} * grid.y.cells + j) % every == 0) {
      places.push_back(centre);
    }
  });
  require_usable(setup, setting, formula, places);
  return field;
}

class BodyForce final : public Source {
public:
  struct Settings {
    VectorFormula force;

    void declare(Schema& schema) {
      schema.add("force", force, "N/m^3", "Per volume, as minus a pressure gradient is.");
    }
  };

  BodyForce(Settings settings, Setup& setup)
      : formula_(std::move(settings.force)),
        first_(first_values(setup, "force", formula_)),
        steady_(!uses(formula_, "t")),
        uniform_(!uses(formula_, "x") && !uses(formula_, "y")) {}

  void add_momentum(double time, const VectorField& /*velocity*/,
                    VectorField& force) const override {
    if (uniform_) {
      const Vector value = evaluate(formula_, Vector::Zero(), time);
      add_at_faces(force, [&](int part, int, int) { return value[part]; });
    } else if (steady_) {
      add_at_faces(force, [&](int part, int i, int j) { return first_[part](i, j); });
    } else {
      add_formula(formula_, time, force);
    }
  }

private:
  VectorFormula formula_;
  VectorField first_;
  bool steady_;
  bool uniform_;
};

/// Its constructor does all its work. A resumed run then replaces the state with the checkpoint's.
class InitialVelocity final : public Source {
public:
  struct Settings {
    VectorFormula velocity;

    void declare(Schema& schema) {
      schema.add("velocity", velocity, "m/s", "The first step removes any divergence from it.")
          .of({"x", "y"});
    }
  };

  InitialVelocity(const Settings& settings, Setup& setup) {
    const VectorField first = first_values(setup, "velocity", settings.velocity);
    VectorField& velocity = setup.state().velocity;
    add_at_faces(velocity, [&](int part, int i, int j) { return first[part](i, j); });
    velocity.fill_ghosts(setup.team());
  }
};

}  // namespace chyle
