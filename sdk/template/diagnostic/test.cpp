#include <chyle/testing/bench.hpp>
#include <chyle/testing/catch.hpp>

using chyle::testing::Bench;
using chyle::testing::no_faults;

const chyle::Vector stream = 3 * chyle::Vector::UnitX() + 4 * chyle::Vector::UnitY();

TEST_CASE("it leaves the flow alone, and keeps its record in the state") {
  Bench bench;
  CHECK(bench.check("starter") == no_faults);
}

TEST_CASE("it reads the speed of a uniform flow") {
  Bench bench;
  bench.add("initial_velocity", {{"velocity", stream}});
  std::array<double, 1> row{};
  const std::filesystem::path no_fields;
  chyle::Sample sample{row, no_fields};
  bench.add("starter").as<chyle::Diagnostic>().sample(sample);
  CHECK(row[0] == Approx(5));
}

TEST_CASE("it warns once of a flow past its limit") {
  Bench bench;
  bench.add("initial_velocity", {{"velocity", stream}});
  std::array<double, 1> row{};
  const std::filesystem::path no_fields;
  chyle::Sample sample{row, no_fields};
  auto& gauge = bench.add("starter", {{"limit", 4}}).as<chyle::Diagnostic>();
  gauge.sample(sample);
  gauge.sample(sample);
  REQUIRE(bench.model.state.warnings.size() == 1);
  CHECK(bench.model.state.warnings[0].code == "over_limit");
}
