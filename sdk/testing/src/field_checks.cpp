// The checks of couplings, sources, solvers and steppers.

#include <chyle/scalar.hpp>
#include <numbers>

#include "trial.hpp"

namespace CHYLE_SPACE::testing {
namespace {

/// Anywhere along a periodic axis, past its ends too; else `margin` cells inside.
Vectors scattered(Trial& trial, const Grid& grid, int count, double margin) {
  Vectors position = trial.noise(count);
  for (const int row : axes) {
    const Axis& axis = grid.axis(row);
    const double reach =
        axis.periodic() ? axis.length() : axis.length() / 2 - margin * axis.spacing;
    position.row(row) = axis.origin + axis.length() / 2 + reach * position.row(row).array();
  }
  return position;
}

struct Solved {
  VectorField velocity;
  Field pressure;
  std::vector<double> flows;
  PerSide<double> edge_pressures{};
};

Solved solve(Model& model, FluidSolver& solver, const StokesProblem& problem, bool with_pressure) {
  Solved solved{VectorField(model.grid), Field(model.grid, Location::centre),
                std::vector<double>(model.ports.size())};
  VectorField force = problem.force;
  solver.solve({problem.inertia, problem.viscosity, force, problem.supplies, !problem.linear_part(),
                problem.edges},
               {solved.velocity, solved.flows, with_pressure ? &solved.pressure : nullptr,
                &solved.edge_pressures});
  return solved;
}

void check_solution(Trial& trial, Model& model, const StokesProblem& problem, Solved solved) {
  const Grid& grid = model.grid;
  VectorField u = solved.velocity;
  Field& p = solved.pressure;
  u.fill_ghosts(model.team, !problem.linear_part(), problem.edges);
  p.fill_ghosts(solved.edge_pressures);
  const double speed = largest(u);
  const double pressure = largest(p);
  trial.expect_small(largest_difference(u, solved.velocity, Grid::ghosts), speed, trial.rounding,
                     "The velocity's ghosts are not filled.");
  if (!grid.has(Edge::pressure)) {
    trial.expect_small(integral(p) / grid.size().prod(), pressure, trial.rounding,
                       "The pressure's mean is not zero.");
  }
  for (const BoxSide side : box_sides) {
    if (grid.edge(side) == Edge::pressure) {
      const double law = problem.pressure(side) + problem.resistance(side) * outflow(u, side);
      trial.expect_small(solved.edge_pressures[side.index()] - law, pressure, trial.rounding,
                         "A pressure edge does not obey its law.");
    }
  }

  VectorField residual(grid.with(Precision::full));
  for_each_free_face(grid, [&](int axis, const Index& at) {
    const double gradient = (p[at] - p[shifted(at, axis, -1)]) / grid.axis(axis).spacing;
    residual[axis].set(at, problem.inertia * u[axis][at] -
                               problem.viscosity * laplacian_at(u[axis], at) + gradient -
                               problem.force[axis][at]);
  });
  const double terms = (problem.inertia + problem.viscosity / std::pow(trial.cell, 2)) * speed;
  trial.expect_small(largest(residual, 1), largest(problem.force) + terms, trial.rounding,
                     "The momentum equation is not met.");

  const auto mass = [&](const Index& at) {
    double excess = divergence_at(u, at);
    for (std::size_t a = 0; a < model.ports.size(); ++a) {
      excess -= solved.flows[a] * model.ports[a].footprint[at] / grid.depth;
    }
    return excess;
  };
  trial.expect_small(largest(grid, mass), speed / trial.cell, trial.rounding,
                     "The divergence does not equal the sources.");
  for (std::size_t a = 0; a < model.ports.size(); ++a) {
    const Port& port = model.ports[a];
    const double law = problem.supplies[a] - port.conductance * integrate(p, port.footprint);
    trial.expect_small(solved.flows[a] - law,
                       std::abs(problem.supplies[a]) + port.conductance * pressure, trial.rounding,
                       "A port does not obey its flow law.");
  }
}

/// v = speed sin(k x), carried along x at the same speed. It drifts by 0.1 / k and loses a tenth
/// of itself in all its steps.
struct ShearWave {
  static constexpr int steps = 50;

  explicit ShearWave(const Model& model)
      : grid(model.grid),
        k(2 * std::numbers::pi / grid.x.length()),
        diffusivity(model.fluid.viscosity / model.fluid.density),
        speed(diffusivity * k),
        step(0.1 / (speed * k) / steps) {}

  /// With the rates of centred differences, so that the stepper's error alone is left.
  [[nodiscard]] VectorField at(double time) const {
    const double h = grid.x.spacing;
    const double decay = diffusivity * std::pow(2 * std::sin(k * h / 2) / h, 2);
    const double frequency = speed * std::sin(k * h) / h;
    VectorField flow(grid);
    for_each_cell(grid, [&](const Index& cell) {
      flow.x.set(cell, speed);
      flow.y.set(cell,
                 speed * std::exp(-decay * time) * std::sin(k * cell[0] * h - frequency * time));
    });
    return flow;
  }

  Grid grid;
  double k;
  double diffusivity;
  double speed;
  double step;
};

Vector total_force(Model& model) {
  const State& state = model.state;
  Vectors forces = Vectors::Zero(dimensions, model.points.size());
  for (const Member* law : model.all(Kind::force)) {
    law->as<ForceLaw>().add_forces({state.position, state.point_velocity, state.time}, forces);
  }
  return forces.rowwise().sum();
}

/// Runs the wave, and returns the impulse of the force laws, N s.
Vector run(const ShearWave& wave, Model& model, Stepper& stepper) {
  State& state = model.state;
  state.velocity = wave.at(0);
  state.velocity.fill_ghosts(model.team);
  Vector impulse = Vector::Zero();
  for (int taken = 0; taken < ShearWave::steps; ++taken) {
    impulse += wave.step / 2 * total_force(model);
    stepper.advance({state.time, wave.step, false});
    state.time += wave.step;
    model.evolve(wave.step);
    impulse += wave.step / 2 * total_force(model);
  }
  return impulse;
}

/// Takes a few steps from the model's own state.
void step_with_open_edges(Trial& trial, Model& model, Stepper& stepper) {
  const Grid& grid = model.grid;
  State& state = model.state;
  const double length = 0.1 * trial.diffusion;
  for (int taken = 0; taken < 4; ++taken) {
    stepper.advance({state.time, length, true});
    for (const BoxSide side : box_sides) {
      if (grid.edge(side) != Edge::pressure) {
        continue;
      }
      const auto law = [&](double lead) {
        model.edges.look_ahead(state.time + length, lead);
        const EdgeValues& edge = model.edges.values()[side.index()];
        return edge.pressure + edge.resistance * outflow(state.velocity, side);
      };
      const double early = law(length / 2);
      const double late = law(0);
      const double found = (state.pressure(side, 0, 1) + state.pressure(side, -1, 1)) / 2;
      trial.expect_small(found - std::clamp(found, std::min(early, late), std::max(early, late)),
                         largest(state.pressure), trial.rounding,
                         "A pressure edge's pressure is not that of the step.");
    }
    model.edges.look_ahead(state.time + length);
    VectorField filled = state.velocity;
    filled.fill_ghosts(model.team, true, model.edges.values());
    trial.expect_small(largest_difference(filled, state.velocity, Grid::ghosts), largest(filled),
                       trial.rounding, "The edges' velocities are not those of the step's end.");
    state.time += length;
    model.evolve(length);
  }
}

Faults check_open_stepper(Model& model, Stepper& stepper) {
  Trial trial(model);
  step_with_open_edges(trial, model, stepper);
  const VectorField flow = model.state.velocity;
  trial.roll_back();
  step_with_open_edges(trial, model, stepper);
  trial.expect(largest_difference(model.state.velocity, flow) == 0,
               "It remembers something outside the state, so a resumed run would differ.");
  return trial.faults;
}

}  // namespace

Faults check_coupling(Model& model, const Coupling& coupling) {
  Trial trial(model);
  const Grid& grid = model.grid;
  constexpr int count = 37;  // no multiple of a vector's width
  const auto markers = coupling.make_markers(count);
  const Vectors forces = trial.noise(count);
  Vectors velocities = Vectors::Zero(dimensions, count);
  const double volume = grid.depth / grid.copies();
  const auto spread = [&] {
    VectorField density(grid);
    markers->spread(forces, density);
    density.fold_ghosts(model.team);
    return density;
  };

  VectorField flow = trial.noise_field(1);
  flow.fill_ghosts(model.team, false);
  markers->place(scattered(trial, grid, count, 0), count);
  markers->interpolate(flow, velocities);
  VectorField density = spread();
  double power = 0;
  for (const int axis : axes) {
    power += volume * integrate(density[axis], flow[axis]);
  }
  trial.expect_small(power - forces.cwiseProduct(velocities).sum(), 1, trial.rounding,
                     "Spreading and interpolation are not adjoint.");

  markers->place(scattered(trial, grid, count, Grid::ghosts), count);
  density = spread();
  // In round geometry, a flow towards the axis is not uniform, and such forces have no total.
  const Vector uniform = grid.axisymmetric ? Vector(Vector::UnitX()) : Vector::Ones();
  const Vector total = volume * integral(density);
  trial.expect_small((total - forces.rowwise().sum()).cwiseProduct(uniform).norm(), 1,
                     trial.rounding, "Spreading does not keep the total force.");
  for_each_free_face(grid, [&](int axis, const Index& at) { flow[axis].set(at, uniform[axis]); });
  flow.fill_ghosts(model.team);
  markers->interpolate(flow, velocities);
  trial.expect_small((velocities.colwise() - uniform).norm(), 1, trial.rounding,
                     "A uniform flow is not interpolated exactly.");
  return trial.faults;
}

Faults check_source(Model& model, const Source& source) {
  Trial trial(model);
  const Grid& grid = model.grid;
  constexpr double time = 0.7;  // s
  if (const auto port = source.port()) {
    const bool drains = grid.has(Edge::pressure) && integral(port->datum) == 0;
    trial.expect_small(
        integral(port->footprint) - (drains ? 1 : 0), 1, 1e-10,
        drains ? "With no datum, the footprint's integral is not 1."
               : "The footprint's integral is not 0, so the box cannot keep its volume.");
    trial.expect_small(drains ? 0 : integral(port->datum) - 1, 1, 1e-10,
                       "The datum's integral is not 1.");
    trial.expect(port->conductance >= 0, "The conductance is negative.");
    trial.expect(std::isfinite(source.supply(time)), "The supply is not finite.");
  }
  VectorField flow = trial.noise_field(trial.cell / trial.diffusion);
  flow.fill_ghosts(model.team);
  for (const Scalar* scalar : model.scalars) {
    Exchange exchange(grid);
    source.add_exchange(*scalar, time, exchange);
    for (const Exchange::Cell& cell : exchange.cells()) {
      trial.expect(std::isfinite(cell.supply + cell.rate) && cell.rate >= 0,
                   "What it exchanges is not finite, or its rate is negative.");
    }
  }
  VectorField once(grid);
  source.add_momentum(time, flow, once);
  VectorField twice = once;
  source.add_momentum(time, flow, twice);
  trial.expect_small(largest(difference(twice, once, 2)), largest(once), trial.rounding,
                     "A second call does not add the same momentum again.");
  for (const BoxSide side : box_sides) {
    if (grid.edge(side) != Edge::pressure) {
      continue;
    }
    std::array<double, 3> sums{};  // on the edge, and on the two lines of faces behind it
    for (int k = 0; k < layer_beside(grid, side).count(); ++k) {
      for (int depth = 0; depth < 3; ++depth) {
        sums.at(depth) += std::abs(once[side.axis](side, depth, k));
      }
      once[side.axis].set(side, 0, k, 0);
    }
    trial.expect(sums[0] > 0 || sums[1] <= 0.5 * sums[2],
                 "Its momentum stops short of the faces on a pressure edge.");
  }
  const auto outside = [&](const Index& at) {
    const bool inside =
        std::ranges::all_of(axes, [&](int a) { return at[a] >= 0 && at[a] < grid.axis(a).cells; });
    return inside ? 0 : speed_at(once, at);
  };
  trial.expect(largest(grid, outside, Grid::ghosts) == 0, "It adds momentum to the ghosts.");
  return trial.faults;
}

Faults check_fluid(Model& model, FluidSolver& solver) {
  Trial trial(model);
  const double viscosity = model.fluid.viscosity;
  const double inertia = model.fluid.density / trial.diffusion;
  const double speed = trial.cell / trial.diffusion;
  VectorField force = trial.noise_field(inertia * speed);
  std::vector<double> supplies(model.ports.size());
  std::ranges::generate(supplies, [&] {
    return trial.noise() * speed * std::pow(trial.cell, dimensions - 1) * model.grid.depth;
  });

  const std::vector<EdgeValues> edges = trial.noise_edges(speed, inertia * speed * trial.cell);
  const std::array<StokesProblem, 3> problems{
      {{8 * inertia, viscosity, force, supplies, true, edges},
       {inertia, viscosity / 2, force, supplies, false, edges},
       {inertia / 4, viscosity, force, supplies, true, edges}}};
  const Solved first = solve(model, solver, problems[0], true);
  for (const StokesProblem& problem : problems) {
    check_solution(trial, model, problem, solve(model, solver, problem, true));
  }
  trial.expect(
      largest_difference(solve(model, solver, problems[0], true).velocity, first.velocity) == 0,
      "Its answer depends on what it solved before, so a resumed run would differ.");
  trial.expect_small(
      largest_difference(solve(model, solver, problems[0], false).velocity, first.velocity),
      largest(first.velocity), trial.rounding,
      "The velocity depends on whether the pressure is wanted.");
  return trial.faults;
}

Faults check_stepper(Model& model, Stepper& stepper) {
  const Grid& grid = model.grid;
  if (grid.open()) {
    return check_open_stepper(model, stepper);
  }
  if ((grid.periods().array() == 0).any() || !model.all(Kind::source).empty()) {
    throw std::invalid_argument("check_stepper needs a periodic model without sources.");
  }
  Trial trial(model);
  const State& state = model.state;
  const ShearWave wave(model);
  const double duration = ShearWave::steps * wave.step;
  const Vectors start = state.position;
  const Vector impulse = run(wave, model, stepper);
  const VectorField flow = state.velocity;
  const Vectors end = state.position;

  const double mass = model.fluid.density * grid.depth;
  const double before = mass * integral(wave.at(0).x);
  const Vector gain = mass * integral(flow) - before * Vector::UnitX();
  trial.expect_small((gain - impulse).norm(), impulse.norm() + 20 * trial.rounding * before, 0.05,
                     "The fluid does not gain the impulse of the forces.");
  trial.expect_small(largest(grid, [&](const Index& at) { return divergence_at(flow, at); }),
                     wave.speed / trial.cell, trial.rounding, "The flow has a divergence.");
  if (model.all(Kind::force).empty()) {
    trial.expect_small(largest_difference(flow, wave.at(duration)),
                       largest_difference(wave.at(0), wave.at(duration)), 0.01,
                       "A shear wave does not drift and decay at the right rate.");
    const double drift = wave.speed * duration;
    trial.expect_small(((end - start).row(0).array() - drift).matrix().norm(),
                       drift * std::sqrt(model.points.size()), 0.01,
                       "The points do not move with the fluid.");
  }
  trial.roll_back();
  run(wave, model, stepper);
  trial.expect(largest_difference(state.velocity, flow) == 0 && state.position == end,
               "It remembers something outside the state, so a resumed run would differ.");
  return trial.faults;
}

}  // namespace CHYLE_SPACE::testing
