#include <chyle/circuit.hpp>
#include <chyle/testing/bench.hpp>
#include <chyle/testing/catch.hpp>

TEST_CASE("all of its elements join the same two nodes") {
  chyle::testing::Bench bench;
  bench.add("tube", {{"resistance", 1}});
  bench.add("starter", {{"part", "tube"}, {"from", "a"}, {"to", "b"}, {"count", 3}});
  CHECK(bench.model.circuit->elements().size() == 3);
  CHECK(bench.model.circuit->nodes().size() == 2);
}
