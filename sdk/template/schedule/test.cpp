#include <chyle/testing/bench.hpp>
#include <chyle/testing/catch.hpp>

using chyle::testing::Bench;
using chyle::testing::no_faults;

TEST_CASE("the activity repeats with the period") {
  Bench bench;
  CHECK(bench.check("starter", {{"period", 2}, {"lag", 0.25}}) == no_faults);
}

TEST_CASE("the second unit peaks one lag after the middle of the period") {
  Bench bench;
  std::array<double, 2> units{};
  bench.add("starter", {{"period", 2}, {"lag", 0.25}}).as<chyle::Schedule>().activity(1.25, units);
  CHECK(units[1] == Approx(1));
}
