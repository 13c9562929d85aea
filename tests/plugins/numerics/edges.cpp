// The three solvers, on every combination of edges.

#include <hwy/targets.h>

#include "catch.hpp"
#include "samples.hpp"

using chyle::box_sides;
using chyle::BoxSide;
using chyle::Edge;
using chyle::Precision;
using chyle::testing::Bench;
using chyle::testing::no_faults;
using samples::Numbers;
using samples::numbers;

namespace {

using Ends = std::array<Edge, 2>;

/// Periodic, and each pair of the other four kinds.
std::vector<Ends> all_ends() {
  std::vector<Ends> all{{Edge::periodic, Edge::periodic}};
  constexpr std::array kinds{Edge::mirror, Edge::wall, Edge::velocity, Edge::pressure};
  for (const Edge low : kinds) {
    for (const Edge high : kinds) {
      all.push_back({low, high});
    }
  }
  return all;
}

chyle::Grid box(int columns, int rows, Ends x, Ends y, Precision precision = Precision::full) {
  chyle::Grid grid{{columns, 1.0 / columns, 0, x}, {rows, 1.0 / rows, 0, y}, 0.5, false, precision};
  for (const BoxSide side : box_sides) {
    if (grid.edge(side) == Edge::wall) {
      (side.axis == 0 ? grid.x : grid.y).sliding[side.end] = 0.01 * (1 + side.index());
    }
  }
  return grid;
}

std::string in_words(const chyle::Grid& grid) {
  std::string words = std::to_string(grid.x.cells) + " x " + std::to_string(grid.y.cells);
  for (const BoxSide side : box_sides) {
    words += std::array{" periodic", " mirror", " wall", " velocity", " pressure"}.at(
        static_cast<int>(grid.edge(side)));
  }
  return words;
}

/// Rough velocities that balance, and a pressure and a resistance on each pressure edge.
std::vector<chyle::EdgeValues> rough_edges(const chyle::Model& model) {
  std::mt19937 random(11);
  std::vector edges(model.edges.values().begin(), model.edges.values().end());
  double excess = 0;
  double length = 0;
  for (std::size_t n = 0; n < edges.size(); ++n) {
    const chyle::Axis& along = model.grid.axis(box_sides.at(n).along());
    for (Numbers* line : {&edges[n].normal, &edges[n].tangential}) {
      std::ranges::generate(*line, [&] { return 0.01 * (0.5 + samples::next(random)); });
    }
    if (along.periodic() && !edges[n].tangential.empty()) {
      edges[n].tangential.back() = edges[n].tangential.front();
    }
    for (int k = 0; k < std::ssize(edges[n].normal); ++k) {
      const double area = along.spacing * model.grid.weight(box_sides.at(n), k);
      excess += box_sides.at(n).outward() * edges[n].normal[k] * area;
      length += area;
    }
    edges[n].pressure = 0.1 * samples::next(random);
    edges[n].resistance = n == 0 ? 0 : 20;
  }
  for (std::size_t n = 0; n < edges.size() && !model.grid.has(Edge::pressure); ++n) {
    for (double& speed : edges[n].normal) {
      speed -= box_sides.at(n).outward() * excess / length;
    }
  }
  return edges;
}

/// A box with two reservoirs, to which solvers are added one after another.
struct Trial {
  explicit Trial(const chyle::Grid& grid, int threads = 1) : bench(grid, {1, 0.1}, threads) {
    const double y = grid.midline();
    bench.add("reservoir", {{"at", {0.1, y}}, {"pressure", 1}, {"resistance", 2}}, "first");
    bench.add("reservoir", {{"at", {0.7, y}}, {"pressure", 1}, {"resistance", 30}}, "second");
  }

  chyle::Member& add(const std::string& type) {
    return type == "sparse" ? bench.add("sparse_projection")
                            : bench.add("fft_projection", {{"tuned", type == "tuned"}});
  }

  std::array<Numbers, 3> solve(const std::string& type, double inertia = 20) {
    chyle::Model& model = bench.model;
    chyle::State& state = model.state;
    std::mt19937 random(4);
    chyle::VectorField force(model.grid);
    for_each_free_face(
        model.grid, [&](int axis, int i, int j) { force[axis].set(i, j, samples::next(random)); });
    const Numbers supplies{0.003, -0.001};
    const auto edges = rough_edges(model);
    add(type).as<chyle::FluidSolver>().solve({inertia, 0.1, force, supplies, true, edges},
                                             {state.velocity, state.flows, &state.pressure});
    Numbers velocity;
    for_each_free_face(model.grid, [&](int axis, int i, int j) {
      velocity.push_back(state.velocity[axis](i, j));
    });
    return {velocity, numbers(state.pressure), state.flows};
  }

  void require_agreement(std::initializer_list<std::string> types, double inertia = 20,
                         const std::string& judge = "sparse") {
    INFO(in_words(bench.model.grid));
    const auto reference = solve(judge, inertia);
    for (const std::string& type : types) {
      const auto own = solve(type, inertia);
      for (std::size_t output = 0; output < own.size(); ++output) {
        CAPTURE(type, output);
        CHECK(samples::distance(own.at(output), reference.at(output)) <
              (bench.model.grid.precision == Precision::single ? 3e-4 : 1e-9));
      }
    }
  }

  Bench bench;
};

constexpr Ends periodic{Edge::periodic, Edge::periodic};
constexpr Ends walls{Edge::wall, Edge::wall};
constexpr Ends pressures{Edge::pressure, Edge::pressure};
constexpr Ends inlet_outlet{Edge::velocity, Edge::pressure};
constexpr Ends outlet_inlet{Edge::pressure, Edge::velocity};

}  // namespace

TEST_CASE("the tuned, plain and sparse solvers agree for every combination of edges") {
  const Precision precision = GENERATE(Precision::full, Precision::single);
  const auto [columns, rows] = GENERATE(std::pair(12, 9), std::pair(19, 20));
  for (const Ends x : all_ends()) {
    for (const Ends y : all_ends()) {
      Trial(box(columns, rows, x, y, precision)).require_agreement({"tuned", "plain"});
    }
  }
}

TEST_CASE("every solver meets the equations for every combination of edges") {
  for (const Ends x : all_ends()) {
    for (const Ends y : all_ends()) {
      Trial trial(box(10, 8, x, y));
      for (const char* type : {"tuned", "plain", "sparse"}) {
        INFO(in_words(trial.bench.model.grid) << ", " << type);
        CHECK(chyle::testing::check(trial.bench.model, trial.add(type)) == no_faults);
      }
    }
  }
}

TEST_CASE("the solvers agree on long and tall boxes, for any step, on every vector target") {
  static const std::int64_t supported = hwy::SupportedTargets();
  const auto [columns, rows, inertia] = GENERATE(
      table<int, int, double>({{9, 132, 20}, {150, 10, 0.01}, {16, 135, 1e6}, {8, 134, 20}}));
  for (const std::int64_t target : {HWY_AVX3, HWY_AVX2, HWY_STATIC_TARGET}) {
    if ((supported & target) == 0) {
      continue;
    }
    INFO(hwy::TargetName(target));
    hwy::SetSupportedTargetsForTest(target);
    for (const Ends x : {periodic, walls, pressures, inlet_outlet}) {
      for (const Ends y : {periodic, walls, pressures, inlet_outlet, outlet_inlet}) {
        // The sparse factors lose digits as the fourth power of the cells along a side.
        Trial(box(columns, rows, x, y)).require_agreement({"tuned"}, inertia, "plain");
      }
    }
    hwy::SetSupportedTargetsForTest(0);
  }
}

TEST_CASE("the solvers meet the equations in the lower half of a mirrored box") {
  for (const Ends x : {periodic, walls, pressures, inlet_outlet}) {
    for (const Edge bottom : {Edge::wall, Edge::velocity, Edge::pressure}) {
      chyle::Grid grid = box(16, 12, x, {bottom, Edge::mirror});
      grid.mirrored = true;
      Trial trial(grid);
      trial.require_agreement({"tuned", "plain"});
      CHECK(chyle::testing::check(trial.bench.model, trial.add("tuned")) == no_faults);
    }
  }
}

TEST_CASE("every solver meets the equations of a round box, for every combination of edges") {
  const Precision precision = GENERATE(Precision::full, Precision::single);
  const int rows = GENERATE(4, 17, 32);
  for (const Ends x : all_ends()) {
    for (const Edge bottom : {Edge::mirror, Edge::wall, Edge::velocity, Edge::pressure}) {
      chyle::Grid grid = box(12, rows, x, {bottom, Edge::mirror}, precision);
      grid.mirrored = grid.axisymmetric = true;
      grid.x.sliding = {};
      Trial trial(grid, rows == 17 ? 2 : 1);
      trial.require_agreement({"tuned", "plain"});
      INFO(in_words(grid));
      CHECK(chyle::testing::check(trial.bench.model, trial.add("tuned")) == no_faults);
    }
  }
}

TEST_CASE("threads solve any edges as one does", "[threads]") {
  const int threads = GENERATE(2, 3);
  for (const Ends x : {periodic, walls, pressures, inlet_outlet}) {
    for (const Ends y : {periodic, walls, outlet_inlet}) {
      Trial(box(threads == 2 ? 40 : 12, 70, x, y), threads).require_agreement({"tuned"});
    }
  }
}
