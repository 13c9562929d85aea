#include <chyle/testing/bench.hpp>
#include <chyle/testing/catch.hpp>

using chyle::testing::Bench;
using chyle::testing::no_faults;

TEST_CASE("the curve holds fluid, and starts at a petal's tip") {
  Bench bench;
  CHECK(bench.check("starter", {{"centre", {0.5, 0.5}}, {"radius", 0.2}}) == no_faults);
  CHECK(bench.model.points.start(0).x() == Approx(0.76));
}
