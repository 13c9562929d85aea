#include <chyle/scalar.hpp>

#include "trial.hpp"

namespace CHYLE_SPACE::testing {
namespace {

/// Rough eddies round the cells' inner edges, so that it has no divergence and crosses no side.
void stir(Trial& trial, Model& model, double speed) {
  const Grid& grid = model.grid;
  VectorField& velocity = model.state.velocity;
  velocity.clear();
  for (int a = 0; a < dimensions; ++a) {
    for (int b = a + 1; b < dimensions; ++b) {
      all_cells(grid)
          .with(a, {1, grid.axis(a).cells})
          .with(b, {1, grid.axis(b).cells})
          .for_each([&](const Index& at) {
            const double stream =
                speed * trial.cell * grid.weight_at(faces_across(b), at) * trial.noise();
            for (const auto& [axis, other, sign] : {std::array{a, b, 1}, std::array{b, a, -1}}) {
              for (const int back : {0, 1}) {
                const Index face = shifted(at, other, -back);
                velocity[axis].add(face, sign * (2 * back - 1) * stream / grid.axis(other).spacing /
                                             grid.weight_at(faces_across(axis), face));
              }
            }
          });
    }
  }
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
                  [&](const Index& at) { scalar.values().set(at, trial.noise() > 0 ? 2 : 1); });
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
    trial.expect(largest(grid, [&](const Index& at) { return values[at] - 1.5; }) <= 0.5 + 1e-12,
                 "It makes a new extreme.");
  }
  take_steps();
  trial.expect(largest(grid, [&](const Index& at) { return values[at] - first[at]; }) == 0,
               "It remembers something outside the state, so a resumed run would differ.");
  return trial.faults;
}

}  // namespace CHYLE_SPACE::testing
