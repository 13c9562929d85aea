#include "boxes.hpp"

using namespace chyle;
using testing::Bench;
using testing::no_faults;

namespace {

void add_ports(Bench& bench) {
  const Grid& grid = bench.model.grid;
  for (const double share : {0.3, 0.6}) {
    const Vector at = grid.corner() + share * grid.size();
    bench.add("reservoir", {{"at", at}, {"pressure", share}, {"resistance", 20.0}},
              std::to_string(share));
  }
}

struct Answer {
  VectorField velocity;
  Field pressure;
};

Answer solve(const Grid& grid, VectorField force, double inertia, bool tuned, int threads = 1) {
  Bench bench(grid, {1, 0.1}, threads);
  auto& solver = bench.add("fft_projection", {{"tuned", tuned}}).as<FluidSolver>();
  Answer answer{VectorField(grid), Field(grid, Location::centre)};
  solver.solve({inertia, 0.1, force, {}}, {answer.velocity, {}, &answer.pressure});
  return answer;
}

void check_alike(const Answer& one, const Answer& other, double tolerance) {
  for (const int axis : axes) {
    CHECK(relative_difference(one.velocity[axis], other.velocity[axis], Grid::ghosts) < tolerance);
  }
  CHECK(relative_difference(one.pressure, other.pressure) < tolerance);
}

}  // namespace

TEST_CASE("the solver meets its equations on any mixture of edges, with ports and loads") {
  std::mt19937 random(26);
  for_each_target([&] {
    for (int trial = 0; trial < 16; ++trial) {
      Index cells{};
      std::ranges::generate(cells, [&] { return 8 + random() % 11; });
      const Grid grid =
          random_box(random, cells).with(trial % 4 == 3 ? Precision::single : Precision::full);
      CAPTURE(trial, in_words(grid));
      Bench bench(grid);
      if (trial % 2 == 0) {
        add_ports(bench);
      }
      CHECK(bench.check("fft_projection") == no_faults);
    }
  });
}

TEST_CASE("the plain solver meets them too") {
  std::mt19937 random(27);
  for (int trial = 0; trial < 3; ++trial) {
    const Grid grid = random_box(random, {8, 9, 8});
    CAPTURE(in_words(grid));
    Bench bench(grid);
    add_ports(bench);
    CHECK(bench.check("fft_projection", {{"tuned", false}}) == no_faults);
  }
}

TEST_CASE("the tuned and the plain solver agree, from nearly no viscosity to nearly no inertia") {
  std::mt19937 random(28);
  for (const double inertia : {1e5, 30.0, 30.0, 1e-2}) {
    const Grid grid = random_box(random, {9, 8, 10});
    CAPTURE(inertia, in_words(grid));
    const VectorField force = random_field(random, grid);
    check_alike(solve(grid, force, inertia, true), solve(grid, force, inertia, false), 1e-9);
  }
}

TEST_CASE("any number of cells will do, be it a large prime") {
  std::mt19937 random(29);
  for (int trial = 0; const int count : {32, 49, 64, 75, 127, 128, 131, 262}) {
    const Grid grid = random_box(random, shifted({8, 8, 8}, trial++ % 3, count - 8));
    CAPTURE(in_words(grid));
    CHECK(Bench(grid).check("fft_projection") == no_faults);
  }
}

TEST_CASE("the solve is symmetric") {
  std::mt19937 random(30);
  for (int trial = 0; trial < 6; ++trial) {
    const Grid grid = random_box(random, {10, 9, 12});
    CAPTURE(in_words(grid));
    Bench bench(grid);
    auto& solver = bench.add("fft_projection").as<FluidSolver>();
    std::array forces{random_field(random, grid), random_field(random, grid)};
    std::array<double, 2> works{};
    for (const int n : {0, 1}) {
      VectorField velocity(grid);
      solver.solve({3, 0.1, forces[n], {}, false}, {velocity, {}, nullptr});
      for (const int axis : axes) {
        works[n] += integrate(velocity[axis], forces[1 - n][axis]);
      }
    }
    CHECK(std::abs(works[0] - works[1]) < 1e-9 * std::abs(works[0]));
  }
}

TEST_CASE("threads share a 3D solve without changing it", "[threads]") {
  std::mt19937 random(31);
  for (int trial = 0; trial < 4; ++trial) {
    const Grid grid = random_box(random, {25, 10, 26});
    CAPTURE(in_words(grid));
    const VectorField force = random_field(random, grid);
    check_alike(solve(grid, force, 30, true, 3), solve(grid, force, 30, true), 1e-10);
    Bench bench(grid, {1, 0.1}, 2);
    add_ports(bench);
    CHECK(bench.check("fft_projection") == no_faults);
  }
}
