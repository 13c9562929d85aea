#include <chyle/testing/bench.hpp>
#include <chyle/testing/catch.hpp>

using chyle::testing::Bench;
using chyle::testing::no_faults;

const chyle::Vector load = -2 * chyle::Vector::UnitY();

TEST_CASE("the force is minus the gradient of its energy") {
  Bench bench;
  bench.add_ring();
  CHECK(bench.check("starter", {{"on", "ring"}, {"load", load}}) == no_faults);
}

TEST_CASE("a ring carries the load times its length") {
  Bench bench;
  chyle::Vector radii = chyle::Vector::Zero();
  radii.head<2>().fill(0.25);
  bench.add("ellipse", {{"centre", bench.model.grid.middle()}, {"semi_axes", radii}}, "ring");
  auto& law = bench.add("starter", {{"on", "ring"}, {"load", load}}).as<chyle::ForceLaw>();
  const chyle::State& state = bench.model.state;
  chyle::Vectors forces = chyle::Vectors::Zero(chyle::dimensions, state.position.cols());
  law.add_forces({state.position, state.point_velocity, 0}, forces);
  CHECK(forces.row(1).sum() == Approx(-2 * 1.5708).epsilon(1e-3));
}
