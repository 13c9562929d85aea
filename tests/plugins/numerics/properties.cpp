#include <numbers>
#include <numeric>

#include "catch.hpp"
#include "samples.hpp"

using chyle::Vector;
using chyle::Vectors;
using chyle::testing::Bench;
using samples::box;
using samples::noise;

TEST_CASE("tension and bending exert no net force") {
  Bench bench;
  bench.add_ring();
  auto& law = bench.add(GENERATE("tension", "bending"), {{"on", "ring"}, {"stiffness", 3}});
  const int count = bench.model.points.size();
  const Vectors position = bench.model.state.position + 0.005 * noise(count, 1);
  Vectors forces = Vectors::Zero(2, count);
  law.as<chyle::ForceLaw>().add_forces({position, position, 0}, forces);
  CHECK(forces.rowwise().sum().norm() < 1e-13 * forces.norm());
}

TEST_CASE("a stiffening fibre has twice the linear tension at its doubling strain") {
  const auto pull = [](const char* type) {
    Bench bench;
    bench.add("ellipse", {{"centre", {0.5, 0.5}}, {"semi_axes", {0.2, 0.2}}}, "ring");
    auto& law =
        type == std::string("tension")
            ? bench.add(type, {{"on", "ring"}, {"stiffness", 3}})
            : bench.add(type, {{"on", "ring"}, {"stiffness", 3}, {"doubling_strain", 0.25}});
    const Vectors position = 1.25 * bench.model.state.position;
    Vectors forces = 0 * position;
    law.as<chyle::ForceLaw>().add_forces({position, position, 0}, forces);
    return forces(0, 0);
  };
  CHECK(pull("stiffening_tension") == Approx(2 * pull("tension")).epsilon(1e-10));
}

TEST_CASE("all kernels but the cosine interpolate a linear flow exactly") {
  Bench bench(box(16, 16, false));
  auto& coupling = bench.add(GENERATE("peskin3", "peskin4", "peskin6", "composite_spline"))
                       .as<chyle::Coupling>();
  const chyle::Grid& grid = bench.model.grid;
  chyle::VectorField flow(grid);
  for_each_cell(grid, [&](int i, int j) {
    flow.x.set(i, j, grid.position(chyle::Location::x_face, i, j).dot(Vector(1, 2)));
    flow.y.set(i, j, grid.position(chyle::Location::y_face, i, j).dot(Vector(3, -1)));
  });
  const Vectors positions = 0.5 + 0.2 * noise(20, 2).array();
  Vectors velocities(2, 20);
  const auto markers = coupling.make_markers(20);
  markers->place(positions, 20);
  markers->interpolate(flow, velocities);
  CHECK((velocities - Eigen::Matrix2d{{1, 2}, {3, -1}} * positions).norm() < 1e-13);
}

TEST_CASE("positions that are not finite touch no memory out of bounds") {
  Bench bench(box(8, 8, GENERATE(false, true)));
  const auto markers =
      bench.add(GENERATE("cosine", "peskin6")).as<chyle::Coupling>().make_markers(4);
  const Vectors positions{{NAN, INFINITY, -1e300, 1e18}, {1e300, NAN, -INFINITY, -1e18}};
  chyle::VectorField density(bench.model.grid);
  markers->place(positions, 4);
  markers->spread(Vectors::Ones(2, 4), density);
  density.fold_ghosts(bench.model.team);
  const auto values = samples::numbers(density.x);
  CHECK(std::reduce(values.begin(), values.end()) * bench.model.grid.cell_area() * 0.5 ==
        Approx(4));
}

TEST_CASE("damping is outside a wall and nowhere inside, across periodic edges too") {
  const Vector centre = GENERATE(Vector(0.47, 0.52), Vector(0.03, 0.91), Vector(-1.02, 2.1));
  Bench bench(box(40, 70, false));
  bench.add("ellipse",
            {{"centre", {centre.x(), centre.y()}}, {"semi_axes", {0.3, 0.2}}, {"points", 2000}},
            "ring");
  auto& drag = bench.add("brinkman", {{"damping", 5}, {"outside", "ring"}}).as<chyle::Source>();
  const chyle::Grid& grid = bench.model.grid;
  const auto velocity = noise(bench.model, 3);
  chyle::VectorField force(grid);
  drag.add_momentum(0, velocity, force);
  int wrong = 0;
  for (const auto axis : {&chyle::VectorField::x, &chyle::VectorField::y}) {
    for_each_cell(grid, [&](int i, int j) {
      const Eigen::Array2d offset = grid.position((force.*axis).location(), i, j) - centre;
      const double radius = ((offset - offset.round()) / Eigen::Array2d(0.3, 0.2)).matrix().norm();
      const double expected = radius > 1 ? -5 * (velocity.*axis)(i, j) : 0;
      wrong +=
          std::abs(radius - 1) > 1e-5 && std::abs((force.*axis)(i, j) - expected) > 1e-12 ? 1 : 0;
    });
  }
  CHECK(wrong == 0);
}

TEST_CASE("a contraction follows the paper's curve, with the paper's delays") {
  const auto paper = [](double t) {
    t -= 2.5 * std::floor(t / 2.5);
    double sum = 0;
    for (const int m : {-1, 0, 1}) {
      sum += std::tanh((t - 0.2784 - 0.25 - 2.5 * m) / 0.125) -
             std::tanh((t - 0.2784 - 1.25 - 2.5 * m) / 0.25);
    }
    return sum;
  };
  const double lag = GENERATE(0.0, 0.516, -0.258);
  const int group = GENERATE(1, 2);
  Bench bench;
  const auto& wave = bench
                         .add("contraction_wave", {{"period", 2.5},
                                                   {"onset", 0.5284},
                                                   {"duration", 1},
                                                   {"rise", 0.125},
                                                   {"fall", 0.25},
                                                   {"lag", lag},
                                                   {"lead_in", 0.543},
                                                   {"group", group}})
                         .as<chyle::Schedule>();
  std::array<double, 4> units{};
  for (const double time : {0.0, 0.6, 1.7, 7.9}) {
    wave.activity(time, units);
    for (int v = 0; v < 4; ++v) {
      const int place = v / group;
      const int last = 3 / group;
      const double delay = lag > 0 ? (0.543 + place) * lag : (last - place) * -lag;
      CHECK(units.at(v) == Approx(paper(time - delay)).margin(1e-13));
    }
  }
}

TEST_CASE("a muscle weakens in a line between its optimal and its slack radius") {
  const auto [radius, share] = GENERATE(table<double, double>({{0.4, 1}, {0.25, 0.75}, {0.05, 0}}));
  Bench bench;
  bench.add("ellipse", {{"centre", {0.5, 0.5}}, {"semi_axes", {radius, radius}}, {"points", 4}},
            "ring");
  bench.add("formula_schedule", {{"activity", 0.5}}, "steady");
  auto& muscle = bench.add("muscle", {{"on", "ring"},
                                      {"strength", 3},
                                      {"schedule", "steady"},
                                      {"optimal_radius", 0.3},
                                      {"slack_radius", 0.1}});
  const Vectors& position = bench.model.state.position;
  Vectors forces = 0 * position;
  muscle.as<chyle::ForceLaw>().add_forces({position, position, 0}, forces);
  CHECK(forces(1, 1) == Approx(-3 * 0.5 * share * radius * std::numbers::sqrt2));
  CHECK(forces(1, 3) == Approx(-forces(1, 1)));
}
