#include <chyle/testing/bench.hpp>
#include <chyle/testing/catch.hpp>

using chyle::testing::Bench;
using chyle::testing::no_faults;

TEST_CASE("the force is minus the gradient of its energy") {
  Bench bench;
  bench.add_ring();
  CHECK(bench.check("starter", {{"on", "ring"}, {"load", {0.5, -2}}}) == no_faults);
}

TEST_CASE("a ring carries the load times its length") {
  Bench bench;
  bench.add("ellipse", {{"centre", {0.5, 0.5}}, {"semi_axes", {0.25, 0.25}}}, "ring");
  auto& law = bench.add("starter", {{"on", "ring"}, {"load", {0, -2}}}).as<chyle::ForceLaw>();
  const chyle::State& state = bench.model.state;
  chyle::Vectors forces = chyle::Vectors::Zero(2, state.position.cols());
  law.add_forces({state.position, state.point_velocity, 0}, forces);
  CHECK(forces.row(1).sum() == Approx(-2 * 1.5708).epsilon(1e-3));
}
