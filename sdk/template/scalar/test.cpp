#include <chyle/scalar.hpp>
#include <chyle/testing/bench.hpp>
#include <chyle/testing/catch.hpp>

using chyle::testing::Bench;
using chyle::testing::no_faults;

TEST_CASE("a scalar that lasts keeps its total and its bounds") {
  Bench bench;
  auto& scalar = bench.add("starter", {{"diffusivity", 0.3}}).as<chyle::Scalar>();
  CHECK(chyle::testing::check_scalar(bench.model, scalar, true) == no_faults);
}

TEST_CASE("half is left after a half-life") {
  Bench bench;
  const auto& member = bench.add("starter", {{"diffusivity", 0}, {"initial", 1}, {"half_life", 2}});
  bench.model.evolve(2);
  CHECK(member.as<chyle::Scalar>().total() == Approx(0.5));
}
