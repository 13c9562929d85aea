#include <chyle/testing/bench.hpp>
#include <chyle/testing/catch.hpp>

using chyle::testing::Bench;
using chyle::testing::no_faults;

TEST_CASE("spreading and interpolation are adjoint, and keep the total force") {
  Bench bench;
  CHECK(bench.check("starter") == no_faults);
}

TEST_CASE("a stepper works with the kernel") {
  Bench bench;
  bench.add_ring();
  bench.add("starter");
  CHECK(bench.check("midpoint") == no_faults);
}
