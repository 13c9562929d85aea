#include <chyle/testing/bench.hpp>
#include <chyle/testing/catch.hpp>

using chyle::testing::Bench;
using chyle::testing::no_faults;

TEST_CASE("a shear wave drifts and decays at the right rate, and carries the points") {
  Bench bench;
  bench.add_ring();
  CHECK(bench.check("starter") == no_faults);
}

TEST_CASE("the fluid gains the impulse of the forces") {
  Bench bench;
  bench.add_ring();
  bench.add("tether", {{"on", "ring"}, {"stiffness", 100}});
  CHECK(bench.check("starter") == no_faults);
}
