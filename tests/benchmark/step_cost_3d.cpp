// Prints the seconds for one step of `midpoint` in a cube. VISCOUS is viscosity * step / (density *
// spacing^2). The box's lid slides, and a force drives the duct.
//
//     step_cost_3d CELLS periodic|duct|pipe|box single|double THREADS VISCOUS

#include <chrono>
#include <chyle/subnormals.hpp>
#include <chyle/testing/bench.hpp>
#include <cstdio>

using chyle::Edge;

int main(int count, char** arguments) try {
  const std::vector<std::string> words(arguments + 1, arguments + count);
  chyle::Grid grid = chyle::testing::unit_square(std::stoi(words.at(0)));
  const std::string& box = words.at(1);
  if (box != "periodic") {
    grid.y.edges = grid.z.edges = {Edge::wall, Edge::wall};
  }
  if (box == "box") {
    grid.x.edges = {Edge::wall, Edge::wall};
    grid.y.sliding[1] = 1;
  } else if (box == "pipe") {
    grid.x.edges = {Edge::velocity, Edge::pressure};
  }
  grid.precision = words.at(2) == "single" ? chyle::Precision::single : chyle::Precision::full;
  const double step = 0.1 * grid.x.spacing;
  const double viscosity = std::stod(words.at(4)) * grid.x.spacing * grid.x.spacing / step;
  chyle::testing::Bench bench(grid, {1, viscosity}, std::stoi(words.at(3)));
  chyle::Model& model = bench.model;
  if (box == "pipe") {
    chyle::PerSide<chyle::EdgeCondition> conditions;
    conditions[0].velocity[0] = chyle::Formula::constant(1);
    conditions[1].resistance = 1;
    model.edges.set(conditions, 1);
  } else if (box == "duct") {
    bench.add("body_force", {{"force", {viscosity, 0, 0}}});
  }
  for_each_free_face(grid, [&](int axis, const chyle::Index& at) {
    const chyle::Vector place = grid.place(chyle::faces_across(axis), at);
    model.state.velocity[axis].set(at,
                                   std::sin(6.283 * place[(axis + 1) % 3] + place[(axis + 2) % 3]));
  });
  model.state.velocity.fill_ghosts(model.team);
  auto& stepper = bench.add("midpoint").as<chyle::Stepper>();

  // The fastest of several rounds, since the machine may be busy in any one.
  [[maybe_unused]] const chyle::FlushSubnormals flush;
  const int steps = std::max(2, static_cast<int>(8e6 / static_cast<double>(grid.cells())));
  double fastest = INFINITY;
  for (int round = 0; round < 6; ++round) {
    const auto start = std::chrono::steady_clock::now();
    for (int taken = 0; taken < steps; ++taken) {
      stepper.advance({model.state.time, step, false});
      model.state.time += step;
      model.evolve(step);
    }
    const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
    fastest = std::min(fastest, taken.count() / steps);
  }
  std::printf("%g\n", fastest);
} catch (const std::exception& error) {
  std::puts(error.what());
  return 2;
}
