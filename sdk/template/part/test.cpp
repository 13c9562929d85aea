#include <chyle/testing/bench.hpp>
#include <chyle/testing/catch.hpp>

TEST_CASE("the part keeps its volume, and its derivatives are those of its equations") {
  chyle::testing::Bench bench;
  CHECK(bench.check("starter", {{"resistance", 2}, {"inertance", 3}}) == chyle::testing::no_faults);
}
