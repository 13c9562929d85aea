#include <chyle/testing/bench.hpp>
#include <chyle/testing/catch.hpp>

using chyle::testing::Bench;
using chyle::testing::no_faults;

const chyle::Vector middle = chyle::Vector::Constant(0.5);

TEST_CASE("the source adds momentum inside the grid alone") {
  Bench bench;
  CHECK(bench.check("starter", {{"at", middle}, {"radius", 0.1}, {"thrust", 2}}) == no_faults);
}

TEST_CASE("the push adds up to the thrust") {
  Bench bench;
  const auto& member = bench.add("starter", {{"at", middle}, {"radius", 0.1}, {"thrust", 2}});
  const chyle::Grid& grid = bench.model.grid;
  chyle::VectorField force(grid);
  member.as<chyle::Source>().add_momentum(0, bench.model.state.velocity, force);
  double sum = 0;
  for_each_cell(grid, [&](const chyle::Index& at) { sum += force.x[at] * grid.cell_size(); });
  CHECK(sum == Approx(2));
}
