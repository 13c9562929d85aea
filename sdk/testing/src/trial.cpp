#include "trial.hpp"

#include <fmt/format.h>

#include <chyle/scalar.hpp>

namespace CHYLE_SPACE::testing {
namespace {

const State& laid_out_state(Model& model) {
  model.finish_layout();
  return model.state;
}

}  // namespace

Trial::Trial(Model& model)
    : cell(model.grid.spacings().minCoeff()),
      rounding(model.grid.precision == Precision::single ? 1e-3 : 1e-8),
      diffusion(model.fluid.density * cell * cell / model.fluid.viscosity),
      model_(model),
      saved_(laid_out_state(model)) {}

double Trial::noise() { return static_cast<double>(random_() >> 11) * 0x1p-52 - 1; }

Vectors Trial::noise(int count) {
  Vectors vectors(dimensions, count);
  std::generate_n(vectors.data(), vectors.size(), [&] { return noise(); });
  return vectors;
}

VectorField Trial::noise_field(double size) {
  VectorField field(model_.grid);
  for_each_free_face(model_.grid,
                     [&](int axis, const Index& at) { field[axis].set(at, size * noise()); });
  return field;
}

std::vector<EdgeValues> Trial::noise_edges(double speed, double pressure) {
  const Grid& grid = model_.grid;
  const auto shapes = model_.edges.values();
  std::vector<EdgeValues> edges(shapes.begin(), shapes.end());
  double excess = 0;
  double length = 0;
  for (std::size_t n = 0; n < edges.size(); ++n) {
    const BoxSide side = box_sides.at(n);
    EdgeValues& edge = edges[n];
    for (std::vector<double>* line : {&edge.normal, &edge.tangential}) {
      std::ranges::generate(*line, [&] { return speed * (0.5 + noise()); });
    }
    for (const int axis : axes_along(side)) {
      if (grid.axis(axis).periodic() && !edge.tangential.empty()) {
        layer_beside(grid, side).with(axis, {0, 1}).for_each([&](const Index& at) {
          edge.tangential[tangential_number(grid, side, axis,
                                            shifted(at, axis, grid.axis(axis).cells))] =
              edge.tangential[tangential_number(grid, side, axis, at)];
        });
      }
    }
    const double face = face_size(grid, side);
    for (int k = 0; k < std::ssize(edge.normal); ++k) {
      excess += side.outward() * edge.normal[k] * face * grid.weight(side, k);
      length += face * grid.weight(side, k);
    }
    if (grid.edge(side) == Edge::pressure) {
      edge.pressure = pressure * noise();
      edge.resistance =
          (1.5 + noise()) * pressure /
          (speed * face * static_cast<double>(layer_beside(grid, side).count()) * grid.depth);
    }
  }
  for (std::size_t n = 0; n < edges.size() && !grid.has(Edge::pressure); ++n) {
    for (double& normal : edges[n].normal) {
      normal -= box_sides.at(n).outward() * excess / length;
    }
  }
  return edges;
}

void Trial::expect(bool holds, const std::string& fault) {
  if (!holds && std::ranges::count(faults, fault) == 0) {
    faults.push_back(fault);
  }
}

void Trial::expect_small(double error, double scale, double tolerance, const std::string& fault) {
  const auto same = [&](const std::string& earlier) { return earlier.starts_with(fault); };
  if (!(std::abs(error) <= tolerance * scale) && std::ranges::none_of(faults, same)) {
    faults.push_back(fmt::format("{} The relative error is {:.2g}, and the limit {:.2g}.", fault,
                                 std::abs(error) / scale, tolerance));
  }
}

double largest(const Grid& grid, const std::function<double(const Index&)>& value, int margin) {
  double most = 0;
  all_cells(grid).grown(margin).for_each([&](const Index& at) {
    const double size = std::abs(value(at));
    most = std::isnan(size) || size > most ? size : most;
  });
  return most;
}

double largest(const Field& field) {
  return largest(field.grid(), [&](const Index& at) { return field[at]; });
}

double largest(const VectorField& field, int margin) {
  return largest(
      field.grid(), [&](const Index& at) { return speed_at(field, at); }, margin);
}

VectorField difference(const VectorField& a, const VectorField& b, double factor) {
  VectorField result(a.grid().with(Precision::full));
  for (const int axis : axes) {
    all_cells(a.grid()).grown(Grid::ghosts).for_each([&](const Index& at) {
      result[axis].set(at, a[axis][at] - factor * b[axis][at]);
    });
  }
  return result;
}

double largest_difference(const VectorField& a, const VectorField& b, int margin) {
  return largest(difference(a, b), margin);
}

double integral(const Field& field) {
  const Grid& grid = field.grid();
  double sum = 0;
  for_each_cell(grid,
                [&](const Index& at) { sum += grid.weight_at(field.location(), at) * field[at]; });
  return sum * grid.cell_size() * grid.copies();
}

Vector integral(const VectorField& field) {
  return std::apply([&](auto... axis) { return Vector(integral(field[axis])...); }, axes);
}

Faults check(Model& model, Member& member) {
  switch (member.kind) {
    case Kind::structure:
      return check_structure(model, member.name);
    case Kind::coupling:
      return check_coupling(model, member.as<Coupling>());
    case Kind::scalar:
      return check_scalar(model, member.as<Scalar>());
    case Kind::schedule:
      return check_schedule(model, member.as<Schedule>());
    case Kind::part:
      return check_part(model, member);
    case Kind::network:
      return {};  // the circuit refuses a layout that is not whole
    case Kind::force:
      return check_force(model, member.as<ForceLaw>());
    case Kind::source:
      return check_source(model, member.as<Source>());
    case Kind::fluid:
      return check_fluid(model, member.as<FluidSolver>());
    case Kind::stepper:
      return check_stepper(model, member.as<Stepper>());
    case Kind::diagnostic:
      return check_diagnostic(model, member.as<Diagnostic>(), member.output);
  }
  throw std::logic_error("The member has no kind.");
}

}  // namespace CHYLE_SPACE::testing
