#include <fmt/format.h>

#include <chyle/scalar.hpp>
#include <chyle/sensors.hpp>
#include <chyle/vector_formula.hpp>

#include "lattice.hpp"

namespace chyle {
namespace {

/// The middle of the k-th face on a side of the grid.
Vector face_on(const Grid& grid, BoxSide side, int k) {
  Vector at = grid.position(Location::centre, k, k);
  at[side.axis] = side.end == 0 ? grid.axis(side.axis).origin : grid.axis(side.axis).end();
  return at;
}

Places faces_on(const Grid& grid, BoxSide side) {
  Places places;
  for (int k = 0; k < grid.axis(side.along()).cells; ++k) {
    places.push_back(face_on(grid, side, k));
  }
  return places;
}

/// Enough cell centres to show that a formula is not finite, or not symmetric.
Places some_centres(const Grid& grid) {
  Places places;
  for (int i = 0; i < grid.x.cells; i += 1 + grid.x.cells / 64) {
    for (int j = 0; j < grid.y.cells; j += 1 + grid.y.cells / 64) {
      places.push_back(grid.position(Location::centre, i, j));
    }
  }
  return places;
}

Formula usable(const Setup& setup, const std::string& setting, Formula formula,
               const Places& places) {
  require_usable(setup, setting, {formula, Formula::constant(0)}, places);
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
    return std::abs(formula(at.x(), at.y(), 0.37) - formula(at.x(), at.y(), 0)) > 0;
  };
  if (formula.uses("t") && std::ranges::any_of(places, changes)) {
    setup.reject("initial", "is for the start alone, so it cannot depend on t.");
  }
  formula = {[formula](double x, double y, double /*time*/) { return formula(x, y); }, {"x", "y"}};
  return usable(setup, filed ? "initial_file" : "initial", formula, places);
}

}  // namespace

void Scalar::Settings::declare(Schema& schema) {
  schema.add("unit", unit, R"(Such as "nM", "mg/mL" or "K". By default it is a pure number.)")
      .optional();
  schema.add("diffusivity", diffusivity, "m^2/s", "Through the fluid.").at_least(0);
  schema.add("initial", initial, "its unit", "At the start. By default 0.")
      .of({"x", "y"})
      .optional();
  schema
      .add("initial_file", initial_file,
           "The same from a table of x and y, in metres, and value, in its unit, on any lattice.")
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
  for_each_cell(grid, [&](int i, int j) {
    const Vector at = grid.position(Location::centre, i, j);
    values_.set(i, j, initial(at.x(), at.y()));
    if (!std::isfinite(values_(i, j))) {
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
  const int faces = grid.axis(side.along()).cells;
  boundaries_[index] = {held, std::vector<double>(faces), std::vector<double>(faces)};
  if (!grid.mirrored || side.axis == 0) {
    usable(setup, key, conditions_[index], faces_on(grid, side));
    return;
  }
  if (side.end == 0) {
    return;
  }
  // The grid's top is the midline, and the box's top must be the image of its bottom.
  const Formula both{[&](double x, double y, double t) {
                       return conditions_[y < grid.midline() ? index - 1 : index](x, y, t);
                     },
                     {"x", "y", "t"}};
  if (held != boundaries_[index - 1].held) {
    setup.reject("top", "and `bottom` must be alike. " + grid.symmetry_advice());
  }
  usable(setup, key, both, faces_on(grid, {1, 0}));
  conditions_[index] = Formula::constant(0);
  boundaries_[index].held = false;
}

void Scalar::sample_edges(double time) {
  const Grid& grid = values_.grid();
  for (const BoxSide side : box_sides) {
    Boundary& boundary = boundaries_[side.index()];
    for (int k = 0; k < std::ssize(boundary.values) && !steady_; ++k) {
      const Vector at = face_on(grid, side, k);
      boundary.values[k] = conditions_[side.index()](at.x(), at.y(), time);
      if (grid.open(side)) {
        boundary.inflow[k] = boundary.held ? boundary.values[k] : inflow_(at.x(), at.y(), time);
      }
    }
  }
}

void Scalar::fill_ghosts(Field& field) const {
  const Grid& grid = field.grid();
  const auto c = field.view<double>();
  for (const BoxSide side : box_sides) {
    const Axis& axis = grid.axis(side.axis);
    const auto& [held, given, inflow] = boundary(side);
    const std::ptrdiff_t inward = (side.axis == 0 ? c.stride : 1) * -side.outward();
    const int edge = side.end * (axis.cells - 1);
    const int faces = grid.axis(side.along()).cells;
    const int corner = 2 * side.axis;  // the second axis fills the corners
    const double resistance = diffusivity_ > 0 ? axis.spacing / diffusivity_ : 0;
    for (int k = -corner; k < faces + corner; ++k) {
      double* first = side.axis == 0 ? &c(edge, k) : &c(k, edge);
      const double value = given[std::clamp(k, 0, faces - 1)];
      first[-inward] = axis.periodic() ? first[(axis.cells - 1) * inward]
                       : held          ? 2 * value - *first
                                       : *first + resistance * value;
      first[-2 * inward] = axis.periodic() ? first[(axis.cells - 2) * inward] : first[-inward];
    }
  }
}

double Scalar::at(const Vector& position) const {
  return linear_at(values(), values_.grid().folded(position));
}

double Scalar::total() const {
  const Grid& grid = values_.grid();
  long double sum = 0;
  for_each_cell(grid,
                [&](int i, int j) { sum += grid.weight(Location::centre, j) * values_(i, j); });
  return static_cast<double>(sum) * grid.cell_area() * grid.depth * grid.copies();
}

Relation local_relation(const Model& model, const Deferred& setting, const std::string& unit,
                        const std::vector<Variable>& more) {
  std::vector<Variable> variables{{"x", "m"}, {"y", "m"}, {"t", "s"}};
  for (const Scalar* scalar : model.scalars) {
    variables.push_back({scalar->name(), scalar->unit()});
  }
  variables.insert(variables.end(), more.begin(), more.end());
  Relation relation = setting.relation(unit, variables);
  if (!model.grid.mirrored || !relation.uses(1)) {
    return relation;
  }
  std::vector<double> values(variables.size(), 0.7);
  for (const Vector& at : some_centres(model.grid)) {
    values[0] = at.x();
    values[1] = at.y();
    const double below = relation(values);
    values[1] = 2 * model.grid.midline() - at.y();
    if (std::abs(relation(values) - below) > 1e-6 * std::abs(below)) {
      setting.reject("is not symmetric about the midline. " + model.grid.symmetry_advice());
    }
  }
  return relation;
}

}  // namespace chyle
