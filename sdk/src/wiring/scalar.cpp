#include <fmt/format.h>

#include <chyle/scalar.hpp>
#include <chyle/sensors.hpp>
#include <chyle/vector_formula.hpp>

#include "lattice.hpp"

namespace CHYLE_SPACE {
namespace {

/// The middle of the face on a side, of a cell beside it.
Vector face_on(const Grid& grid, BoxSide side, const Index& cell) {
  Vector at = grid.place(Location::centre, cell);
  at[side.axis] = side.end == 0 ? grid.axis(side.axis).origin : grid.axis(side.axis).end();
  return at;
}

Places faces_on(const Grid& grid, BoxSide side) {
  Places places;
  layer_beside(grid, side).for_each([&](const Index& at) {
    places.push_back(face_on(grid, side, at));
  });
  return places;
}

/// Enough cell centres to show that a formula is not finite, or not symmetric.
Places some_centres(const Grid& grid) {
  constexpr int most = dimensions == 2 ? 64 : 16;  // along an axis
  Places places;
  for_each_cell(grid, [&](const Index& at) {
    if (std::ranges::all_of(axes,
                            [&](int a) { return at[a] % (1 + grid.axis(a).cells / most) == 0; })) {
      places.push_back(grid.place(Location::centre, at));
    }
  });
  return places;
}

Formula usable(const Setup& setup, const std::string& setting, Formula formula,
               const Places& places) {
  require_usable(setup, setting, padded(formula), places);
  return formula;
}

Formula first_values(const Scalar::Settings& settings, const Setup& setup) {
  if (setup.has("initial") && setup.has("initial_file")) {
    setup.reject("initial_file", "and `initial` both give the first values. Keep one.");
  }
  const bool filed = setup.has("initial_file");
  Formula formula = filed ? read_lattice(settings.initial_file, setup.grid(),
                                         setup.notation().size_of(settings.unit))
                          : settings.initial.formula(settings.unit);
  // A function on a bench is taken to read every variable, so its values must decide.
  const Places places = some_centres(setup.grid());
  const auto changes = [&](const Vector& at) {
    return std::abs(evaluate_at(formula, at, 0.37) - evaluate_at(formula, at)) > 0;
  };
  if (formula.uses("t") && std::ranges::any_of(places, changes)) {
    setup.reject("initial", "is for the start alone, so it cannot depend on t.");
  }
  formula = place_formula(
      [formula](const Vector& at, double /*time*/) { return evaluate_at(formula, at); },
      place_variables(false));
  return usable(setup, filed ? "initial_file" : "initial", formula, places);
}

}  // namespace

void Scalar::Settings::declare(Schema& schema) {
  schema.add("unit", unit, R"(Such as "nM", "mg/mL" or "K". By default it is a pure number.)")
      .optional();
  schema.add("diffusivity", diffusivity, "m^2/s", "Through the fluid.").at_least(0);
  schema.add("initial", initial, "its unit", "At the start. By default 0.").of_place().optional();
  schema
      .add("initial_file", initial_file,
           "The same from a table of the coordinates, in metres, and value, in its unit, on any "
           "lattice.")
      .optional();
  schema
      .add("inflow", inflow, "its unit",
           "What fluid brings that enters by a reservoir, or by an open edge that holds no value. "
           "By default, the first value of that place.")
      .optional();
  for (const BoxSide side : box_sides) {
    const std::string name = side.name();
    schema.add(name, held[side.index()], "its unit", "The value that this edge holds.").optional();
    schema
        .add(name + "_flux", fluxes[side.index()], "its unit times m/s",
             "Or what diffuses in through it. By default 0.")
        .optional();
  }
}

Scalar::Scalar(const Settings& settings, Setup& setup)
    : name_(setup.name()),
      unit_(settings.unit),
      diffusivity_(settings.diffusivity),
      values_(setup.keep("values", Field(setup.grid().with(Precision::full), Location::centre))) {
  if (const std::string fault = fault_in_name(name_); !fault.empty()) {
    setup.reject("type", fmt::format("is of a scalar named '{}', but relations read a scalar by "
                                     "its name, so choose another: this one {}.",
                                     name_, fault));
  }
  try {
    static_cast<void>(setup.notation().size_of(unit_));
  } catch (const InputError& error) {
    setup.reject("unit", std::string("cannot be read. ") + error.what());
  }
  const Grid& grid = setup.grid();
  const Formula initial = first_values(settings, setup);
  for_each_cell(grid, [&](const Index& cell) {
    const Vector at = grid.place(Location::centre, cell);
    values_.set(cell, evaluate_at(initial, at));
    if (!std::isfinite(values_[cell])) {
      setup.reject("initial", "is not finite at " + grid.in_words(at) + ".");
    }
  });
  inflow_ = settings.inflow.given()
                ? usable(setup, "inflow", settings.inflow.formula(unit_), some_centres(grid))
                : initial;
  for (const BoxSide side : box_sides) {
    read_edge(settings, setup, side);
  }
  sample_edges(0);
  steady_ = !inflow_.uses("t") &&
            std::ranges::none_of(conditions_, [](const Formula& one) { return one.uses("t"); });
  fill_ghosts(values_);
}

void Scalar::read_edge(const Settings& settings, const Setup& setup, BoxSide side) {
  const Grid& grid = setup.grid();
  const auto read = [&](int index) {
    return settings.held[index].given() ? settings.held[index].formula(unit_)
                                        : settings.fluxes[index].formula(product_of(unit_, "m/s"));
  };
  const int index = side.index();
  const bool held = settings.held[index].given();
  const bool fed = settings.fluxes[index].given();
  const std::string key = side.name() + std::string(held ? "" : "_flux");
  if (held && fed) {
    setup.reject(key, fmt::format("and {}_flux are both for one edge. Keep one.", key));
  }
  if ((held || fed) && grid.axis(side.axis).periodic()) {
    setup.reject(key, fmt::format("is for an edge, but domain.{} is periodic.", side.name()));
  }
  if (diffusivity_ == 0 && (fed || (held && !grid.open(side)))) {
    setup.reject(key, "could only diffuse in, but the diffusivity is 0.");
  }
  conditions_[index] = read(index);
  const auto faces = layer_beside(grid, side).count();
  boundaries_[index] = {held, std::vector<double>(faces), std::vector<double>(faces)};
  if (!grid.mirrors(side.axis)) {
    usable(setup, key, conditions_[index], faces_on(grid, side));
    return;
  }
  if (side.end == 0) {
    return;
  }
  // The grid's top is the midline, and the box's top must be the image of its bottom.
  const BoxSide low{side.axis, 0};
  const Formula both = place_formula(
      [&](const Vector& at, double time) {
        const bool below = at[side.axis] < grid.middle()[side.axis];
        return evaluate_at(conditions_[below ? index - 1 : index], at, time);
      },
      place_variables(true));
  if (held != boundaries_[index - 1].held) {
    setup.reject(side.name(),
                 fmt::format("and `{}` must be alike. {}", low.name(), grid.symmetry_advice()));
  }
  usable(setup, key, both, faces_on(grid, low));
  conditions_[index] = Formula::constant(0);
  boundaries_[index].held = false;
}

void Scalar::sample_edges(double time) {
  const Grid& grid = values_.grid();
  if (steady_) {
    return;
  }
  for (const BoxSide side : box_sides) {
    Boundary& boundary = boundaries_[side.index()];
    int k = 0;
    layer_beside(grid, side).for_each([&](const Index& cell) {
      const Vector at = face_on(grid, side, cell);
      boundary.values[k] = evaluate_at(conditions_[side.index()], at, time);
      if (grid.open(side)) {
        boundary.inflow[k] = boundary.held ? boundary.values[k] : evaluate_at(inflow_, at, time);
      }
      ++k;
    });
  }
}

void Scalar::fill_ghosts(Field& field) const {
  const Grid& grid = field.grid();
  const auto c = field.view<double>();
  for (const BoxSide side : box_sides) {
    const Axis& axis = grid.axis(side.axis);
    const Boundary& edge = boundary(side);
    const std::ptrdiff_t inward = c.step(side.axis) * -side.outward();
    const double resistance = diffusivity_ > 0 ? axis.spacing / diffusivity_ : 0;
    const IndexBlock layer = layer_beside(grid, side);
    IndexBlock reached = layer;
    for (int earlier = 0; earlier < side.axis; ++earlier) {  // their ghosts make the corners
      reached = reached.with(earlier, {-2, layer.end[earlier] + 2});
    }
    if (axis.periodic()) {
      reached.for_each([&](const Index& at) {
        double* first = &c[at];
        first[-inward] = first[(axis.cells - 1) * inward];
        first[-2 * inward] = first[(axis.cells - 2) * inward];
      });
      continue;
    }
    reached.for_each([&](const Index& at) {
      Index nearest = at;
      for (const int along : axes) {
        nearest[along] = std::clamp(at[along], layer.begin[along], layer.end[along] - 1);
      }
      const double value = edge.values[layer.number_of(nearest)];
      double* first = &c[at];
      first[-2 * inward] = first[-inward] =
          edge.held ? 2 * value - *first : *first + resistance * value;
    });
  }
}

double Scalar::at(const Vector& position) const {
  return linear_at(values(), values_.grid().folded(position));
}

double Scalar::total() const {
  const Grid& grid = values_.grid();
  long double sum = 0;
  for_each_cell(
      grid, [&](const Index& at) { sum += grid.weight_at(Location::centre, at) * values_[at]; });
  return static_cast<double>(sum) * grid.cell_size() * grid.depth * grid.copies();
}

Relation local_relation(const Model& model, const Deferred& setting, const std::string& unit,
                        const std::vector<Variable>& more) {
  std::vector<Variable> variables = place_and_time();
  for (const Scalar* scalar : model.scalars) {
    variables.push_back({scalar->name(), scalar->unit()});
  }
  variables.insert(variables.end(), more.begin(), more.end());
  Relation relation = setting.relation(unit, variables);
  std::vector<double> values(variables.size(), 0.7);
  const auto value_at = [&](const Vector& at) {
    Vector::Map(values.data()) = at;
    return relation(values);
  };
  for (const int axis : axes) {
    const bool matters = model.grid.mirrors(axis) && relation.uses(axis);
    for (const Vector& at : matters ? some_centres(model.grid) : Places{}) {
      const double below = value_at(at);
      if (std::abs(value_at(mirror_image(model.grid, at, axis)) - below) > 1e-6 * std::abs(below)) {
        setting.reject("is not symmetric about the midline. " + model.grid.symmetry_advice());
      }
    }
  }
  return relation;
}

}  // namespace CHYLE_SPACE
