#include <chyle/testing/bench.hpp>
#include <chyle/testing/catch.hpp>

using chyle::testing::Bench;
using chyle::testing::no_faults;

TEST_CASE("the solution meets the momentum equation and the divergence") {
  Bench bench;
  CHECK(bench.check("starter") == no_faults);
}

TEST_CASE("walls are refused") {
  chyle::Grid channel = chyle::testing::unit_square();
  channel.y.edges = {chyle::Edge::wall, chyle::Edge::wall};
  Bench bench(channel);
  CHECK_THROWS_AS(bench.add("starter"), chyle::InputError);
}
