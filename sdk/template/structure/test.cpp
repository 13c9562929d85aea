#include <chyle/testing/bench.hpp>
#include <chyle/testing/catch.hpp>

using chyle::testing::Bench;
using chyle::testing::no_faults;

TEST_CASE("its points are close enough, and starts at a petal's tip") {
  Bench bench;
  const chyle::Vector middle = bench.model.grid.middle();
  CHECK(bench.check("starter", {{"centre", middle}, {"radius", 0.2}}) == no_faults);
  CHECK(bench.model.points.start(0).x() == Approx(0.76));
}
