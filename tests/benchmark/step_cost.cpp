// Prints the seconds for one step of a ring in a box, and for one whose length is new.
//
//     step_cost [COLUMNSx]ROWS STEPPER flat|mirrored|round LEFT RIGHT BOTTOM TOP [SCALAR|none]

#include <chrono>
#include <chyle/testing/bench.hpp>
#include <cstdio>

namespace {

chyle::Edge edge_named(const std::string& name) {
  const std::array<std::string, 5> names{"periodic", "mirror", "wall", "velocity", "pressure"};
  return static_cast<chyle::Edge>(std::ranges::find(names, name) - names.begin());
}

chyle::Grid grid_of(const std::vector<std::string>& words) {
  const std::string& cells = words.at(0);
  chyle::Grid grid = chyle::testing::unit_square(std::stoi(cells.substr(cells.find('x') + 1)));
  grid.x.cells = std::stoi(cells);
  grid.x.edges = {edge_named(words.at(3)), edge_named(words.at(4))};
  grid.y.edges = {edge_named(words.at(5)), edge_named(words.at(6))};
  grid.mirrored = words[2] != "flat";
  grid.axisymmetric = words[2] == "round";
  grid.y.cells /= grid.copies();
  return grid;
}

}  // namespace

int main(int count, char** arguments) try {
  const std::vector<std::string> words(arguments + 1, arguments + count);
  chyle::testing::Bench bench(grid_of(words));
  chyle::Model& model = bench.model;
  chyle::PerSide<chyle::EdgeCondition> conditions;
  for (chyle::EdgeCondition& condition : conditions) {
    condition.velocity[0] = chyle::Formula::constant(0.1);
  }
  if (model.grid.has(chyle::Edge::velocity)) {
    model.edges.set(conditions, 1);
  }
  bench.add("ellipse", {{"centre", {0.5, 0.5}}, {"semi_axes", {0.3, 0.2}}}, "ring");
  bench.add("composite_spline");
  if (words.size() > 7 && words[7] != "none") {
    const auto spot = [](double x, double /*y*/, double /*time*/) { return x; };
    bench.add(words[7], {{"diffusivity", 1e-4}, {"initial", spot}});
  }
  bench.add("tether", {{"on", "ring"}, {"stiffness", 1}});
  if (words.size() > 7) {  // a scalar at rest would cost less
    chyle::VectorField& velocity = model.state.velocity;
    for_each_cell(model.grid, [&](int i, int j) { velocity.x.set(i, j, 0.1); });
    velocity.fill_ghosts(model.team);
  }
  auto& stepper = bench.add(words[1]).as<chyle::Stepper>();

  // The fastest of several rounds, since the machine may be busy in any one.
  const auto seconds_for_a_step = [&](double change) {
    const int steps =
        std::max<int>(4, static_cast<int>(2e6 / static_cast<double>(model.grid.cells())));
    double fastest = INFINITY;
    for (int round = 0; round < 8; ++round) {
      const auto start = std::chrono::steady_clock::now();
      for (int step = 0; step < steps; ++step) {
        const double length = 0.1 * model.grid.x.spacing * (1 + change * step / steps);
        stepper.advance({model.state.time, length, false});
        model.state.time += length;
        model.evolve(length);
      }
      const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
      fastest = std::min(fastest, taken.count() / steps);
    }
    return fastest;
  };
  const double steady = seconds_for_a_step(0);
  std::printf("%g %g\n", steady, seconds_for_a_step(0.1));
} catch (const std::exception& error) {
  std::puts(error.what());
  return 2;
}
