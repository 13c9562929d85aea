#pragma once

#include <chyle/vector_formula.hpp>

namespace chyle {

/// Adds the values of a field in full precision, at each face whose velocity is unknown.
inline void add_at_faces(const VectorField& values, VectorField& field) {
  in_precision(field.grid().precision, [&]<class Real>(Real) {
    for (const int axis : axes) {
      free_faces(field.grid(), axis).for_each_line([&](const Index& at, int length) {
        auto line = Eigen::ArrayX<Real>::Map(&field[axis].view<Real>()[at], length);
        const auto more = Eigen::ArrayXd::Map(&values[axis].view<double>()[at], length);
        line = (line.template cast<double>() + more).template cast<Real>();
      });
    }
  });
}

inline void add_uniform(const Vector& value, VectorField& field, Team& team) {
  in_precision(field.grid().precision, [&]<class Real>(Real) {
    for (const int axis : axes) {
      const IndexBlock faces = free_faces(field.grid(), axis);
      const int planes = value[axis] != 0 ? faces.end[0] - faces.begin[0] : 0;
      team.split(planes, [&](Range share) {
        const Range own{faces.begin[0] + share.begin, faces.begin[0] + share.end};
        faces.with(0, own).for_each_line([&](const Index& at, int length) {
          auto line = Eigen::ArrayX<Real>::Map(&field[axis].view<Real>()[at], length);
          line = (line.template cast<double>() + value[axis]).template cast<Real>();
        });
      });
    }
  });
}

inline void add_formula(const VectorFormula& formula, double time, VectorField& field) {
  for_each_free_face(field.grid(), [&](int axis, const Index& at) {
    field[axis].add(at,
                    evaluate_at(formula[axis], field.grid().place(faces_across(axis), at), time));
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
  std::int64_t number = 0;
  for_each_cell(grid, [&](const Index& at) {
    if (std::ranges::any_of(axes, [&](int axis) { return !std::isfinite(field[axis][at]); })) {
      setup.reject(setting, "is not finite near " +
                                grid.in_words(grid.place(Location::centre, at)) + " at the start.");
    }
    if (number++ % every == 0) {
      places.push_back(grid.place(Location::centre, at));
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
      : team_(setup.team()),
        formula_(std::move(settings.force)),
        uniform_(std::ranges::none_of(formula_, uses_place)) {
    if (uniform_) {
      require_usable(setup, "force", formula_, {setup.grid().place(Location::centre, {})});
    } else if (VectorField first = first_values(setup, "force", formula_); !uses(formula_, "t")) {
      steady_ = std::move(first);
    }
  }

  void add_momentum(double time, const VectorField& /*velocity*/,
                    VectorField& force) const override {
    if (uniform_) {
      add_uniform(evaluate(formula_, Vector::Zero(), time), force, team_);
    } else if (steady_) {
      add_at_faces(*steady_, force);
    } else {
      add_formula(formula_, time, force);
    }
  }

private:
  Team& team_;
  VectorFormula formula_;
  bool uniform_;
  std::optional<VectorField> steady_;
};

/// Its constructor does all its work. A resumed run then replaces the state with the checkpoint's.
class InitialVelocity final : public Source {
public:
  struct Settings {
    VectorFormula velocity;

    void declare(Schema& schema) {
      schema.add("velocity", velocity, "m/s", "The first step removes any divergence from it.")
          .of_place();
    }
  };

  InitialVelocity(const Settings& settings, Setup& setup) {
    const VectorField first = first_values(setup, "velocity", settings.velocity);
    VectorField& velocity = setup.state().velocity;
    add_at_faces(first, velocity);
    velocity.fill_ghosts(setup.team());
  }
};

}  // namespace chyle
