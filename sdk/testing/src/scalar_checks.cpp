#include <chyle/scalar.hpp>

#include "trial.hpp"

namespace chyle::testing {
namespace {

/// The curl of a rough stream function, so that it has no divergence and crosses no edge.
void stir(Trial& trial, Model& model, double speed) {
  const Grid& grid = model.grid;
  Eigen::MatrixXd stream = Eigen::MatrixXd::Zero(grid.x.cells + 1, grid.y.cells + 1);
  for_each_cell(grid, [&](int i, int j) {
    const double size = i > 0 && j > 0 ? speed * trial.cell : 0;
    stream(i, j) = size * grid.weight(Location::y_face, j) * trial.noise();
  });
  VectorField& velocity = model.state.velocity;
  velocity.clear();
  for_each_cell(grid, [&](int i, int j) {
    velocity.x.set(
        i, j,
        (stream(i, j + 1) - stream(i, j)) / grid.y.spacing / grid.weight(Location::centre, j));
    velocity.y.set(
        i, j,
        (stream(i, j) - stream(i + 1, j)) / grid.x.spacing / grid.weight(Location::y_face, j));
  });
  velocity.fill_ghosts(model.team, false);
}

}  // namespace

Faults check_scalar(Model& model, Scalar& scalar, bool conserved) {
  model.connect_scalars();
  Trial trial(model);
  const Grid& grid = model.grid;
  const Field& values = scalar.values();
  const double length = trial.diffusion;
  stir(trial, model, 2 * trial.cell / length);
  if (conserved) {
    for_each_cell(grid,
                  [&](int i, int j) { scalar.values().set(i, j, trial.noise() > 0 ? 2 : 1); });
    scalar.fill_ghosts(scalar.values());
  }
  const State before = model.state;
  const double total = scalar.total();
  const auto take_steps = [&] {
    model.state.restore(before);
    for (int taken = 0; taken < 3; ++taken) {
      model.state.time += length;
      model.evolve(length);
    }
    return values;
  };
  const Field first = take_steps();
  trial.expect(std::isfinite(scalar.total()), "A value is not finite.");
  trial.expect(largest_difference(model.state.velocity, before.velocity) == 0,
               "It changes the flow.");
  if (conserved) {
    trial.expect_small(scalar.total() - total, total, trial.rounding, "Its total does not hold.");
    trial.expect(largest(grid, [&](int i, int j) { return values(i, j) - 1.5; }) <= 0.5 + 1e-12,
                 "It makes a new extreme.");
  }
  take_steps();
  trial.expect(largest(grid, [&](int i, int j) { return values(i, j) - first(i, j); }) == 0,
               "It remembers something outside the state, so a resumed run would differ.");
  return trial.faults;
}

}  // namespace chyle::testing
