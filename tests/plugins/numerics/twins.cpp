// Each tuned loop against its plain twin, on every vector target that this processor has.

#include <hwy/targets.h>

#include <chyle/copy_state.hpp>
#include <chyle/momentum.hpp>

#include "catch.hpp"
#include "samples.hpp"

using chyle::Precision;
using chyle::testing::Bench;
using samples::box;
using samples::noise;
using samples::Numbers;
using samples::numbers;

namespace {

using Outputs = std::vector<Numbers>;

/// `compute(tuned)` gives the same outputs both ways, to the rounding of the grid's precision.
void require_twins(Precision precision, const std::function<Outputs(bool)>& compute,
                   double slack = 1) {
  static const std::int64_t supported = hwy::SupportedTargets();
  const Outputs plain = compute(false);
  for (const std::int64_t target : {HWY_AVX3, HWY_AVX2, HWY_STATIC_TARGET}) {
    if ((supported & target) == 0) {
      continue;
    }
    INFO(hwy::TargetName(target));
    hwy::SetSupportedTargetsForTest(target);
    const Outputs tuned = compute(true);
    hwy::SetSupportedTargetsForTest(0);
    for (std::size_t output = 0; output < plain.size(); ++output) {
      CAPTURE(output);
      CHECK(samples::distance(tuned[output], plain[output]) <
            slack * (precision == Precision::single ? 2e-5 : 1e-12));
    }
  }
}

Precision either_precision() { return GENERATE(Precision::single, Precision::full); }

/// A ring with drag outside it and a reservoir within, after a few steps.
Outputs pumped_ring(const chyle::Grid& grid, const char* stepper, bool tuned, int threads) {
  Bench bench(grid, {1, 0.1}, threads);
  bench.add("ellipse",
            {{"centre", {0.5, 0.5}},
             {"semi_axes", {0.35, 0.2}},
             {"points", grid.x.cells > 32 ? 1100 : 60}},
            "ring");
  bench.add("cosine", {{"tuned", tuned}});
  bench.add("tension",
            {{"on", "ring"}, {"stiffness", 0.1}, {"rest_fraction", 0}, {"tuned", tuned}});
  bench.add("brinkman", {{"damping", 50}, {"outside", "ring"}, {"tuned", tuned}});
  bench.add("reservoir", {{"at", {0.5, 0.5}}, {"pressure", 1}, {"resistance", 10}});
  bench.add("fft_projection", {{"tuned", tuned}});
  auto& steps = (std::string(stepper) == "bdf2"
                     ? bench.add(stepper, {{"tuned", tuned}, {"iteration_tolerance", 1e-5}})
                     : bench.add(stepper))
                    .as<chyle::Stepper>();
  chyle::State& state = bench.model.state;
  for (int step = 0; step < 3; ++step) {
    steps.advance({state.time, 2e-3, step == 2});
    state.time += 2e-3;
    bench.model.evolve(2e-3);
  }
  return {numbers(state.velocity), numbers(state.pressure), numbers(state.point_velocity),
          numbers(state.position), state.flows};
}

}  // namespace

TEST_CASE("the tuned momentum terms are the plain ones") {
  const Precision precision = either_precision();
  const auto grid = GENERATE_COPY(box(37, 19, false, precision), box(16, 64, true, precision),
                                  samples::round_box(12, 42, precision));
  const double viscosity = GENERATE(0.0, 0.01);
  require_twins(precision, [&](bool tuned) {
    chyle::Model model(grid, {1, 1});
    const auto u = noise(model, 1);
    const auto w = noise(model, 2);
    auto force = noise(model, 3);
    tuned ? explicit_momentum({u, 30, viscosity, w, 2}, force, model.team)
          : explicit_momentum_plain({u, 30, viscosity, w, 2}, force);
    force.fold_ghosts(model.team);  // shows any ghost that is not zero
    return Outputs{numbers(force)};
  });
}

TEST_CASE("the tuned solver is the plain one") {
  const Precision precision = either_precision();
  // Folded transforms of even and odd lengths; FFTW's, periodic and mirrored; a long box.
  const auto [columns, rows, mirrored, ports] =
      GENERATE(table<int, int, bool, int>({{24, 64, true, 2},
                                           {19, 42, true, 3},
                                           {9, 8, true, 1},
                                           {20, 15, false, 1},
                                           {16, 16, false, 0},
                                           {8, 260, true, 2},
                                           {200, 8, true, 2}}));
  CAPTURE(columns, rows, mirrored);
  const auto grid = box(columns, rows, mirrored, precision);
  require_twins(
      precision,
      [&, ports = ports](bool tuned) {
        Bench bench(grid);
        for (int port = 0; port < ports; ++port) {
          bench.add("reservoir",
                    {{"at", {0.1 + 0.3 * port, 0.5}}, {"pressure", 1}, {"resistance", 2}},
                    "port" + std::to_string(port));
        }
        auto& solver = bench.add("fft_projection", {{"tuned", tuned}}).as<chyle::FluidSolver>();
        chyle::State& state = bench.model.state;
        auto force = noise(bench.model, 4);
        const std::vector supplies(ports, 0.01);
        solver.solve({20, 0.1, force, supplies}, {state.velocity, state.flows, &state.pressure});
        return Outputs{numbers(state.velocity), numbers(state.pressure),
                       ports > 0 ? state.flows : Numbers{1}};
      },
      30);
}

TEST_CASE("tuned markers are plain ones") {
  const Precision precision = either_precision();
  const auto [type, degree] = GENERATE(table<std::string, int>({{"cosine", 0},
                                                                {"peskin3", 0},
                                                                {"peskin4", 0},
                                                                {"peskin6", 0},
                                                                {"composite_spline", 2},
                                                                {"composite_spline", 3},
                                                                {"composite_spline", 4},
                                                                {"composite_spline", 5}}));
  CAPTURE(type, degree);
  const auto grid = box(12, 16, GENERATE(false, true), precision);
  require_twins(precision, [&, type = type, degree = degree](bool tuned) {
    Bench bench(grid);
    auto& member = degree > 0 ? bench.add(type, {{"tuned", tuned}, {"degree", degree}})
                              : bench.add(type, {{"tuned", tuned}});
    constexpr int count = 37;
    const auto markers = member.as<chyle::Coupling>().make_markers(count);
    chyle::Vectors positions = 2 * noise(count, 5);  // in and beyond the box
    positions.col(0) = chyle::Vector(0, 0.5);        // on nodes
    markers->place(positions, count);
    chyle::Vectors velocities(2, count);
    markers->interpolate(noise(bench.model, 6), velocities);
    chyle::VectorField density(grid);
    markers->spread(noise(count, 7), density);
    density.fold_ghosts(bench.model.team);
    return Outputs{numbers(velocities), numbers(density)};
  });
}

TEST_CASE("tuned force laws are plain ones") {
  const std::string type = GENERATE("tension", "stiffening_tension", "bending", "tether");
  const auto grid = box(16, 16, GENERATE(false, true));
  CAPTURE(type, grid.mirrored);
  require_twins(Precision::full, [&](bool tuned) {
    Bench bench(grid);
    bench.add("ellipse", {{"centre", {0.3, 0.5}}, {"semi_axes", {0.2, 0.3}}, {"points", 46}},
              "first");
    bench.add("ellipse", {{"centre", {0.8, 0.5}}, {"semi_axes", {0.1, 0.1}}, {"points", 21}},
              "second");
    const chyle::testing::Entry on{"on", {"first", "second"}};
    auto& law =
        type == "stiffening_tension"
            ? bench.add(type, {on, {"stiffness", 2}, {"tuned", tuned}, {"doubling_strain", 0.2}})
            : bench.add(type, {on, {"stiffness", 2}, {"tuned", tuned}});
    const chyle::Vectors position = bench.model.state.position + 0.01 * noise(67, 8);
    chyle::Vectors forces = chyle::Vectors::Zero(2, 67);
    law.as<chyle::ForceLaw>().add_forces({position, position, 0}, forces);
    return Outputs{numbers(forces.leftCols(bench.model.points.active()))};
  });
}

TEST_CASE("tuned steps are plain ones") {
  const Precision precision = either_precision();
  const std::string stepper = GENERATE("midpoint", "euler", "bdf2");
  CAPTURE(stepper);
  require_twins(
      precision,
      [&](bool tuned) {
        return pumped_ring(box(24, 20, true, precision), stepper.c_str(), tuned, 1);
      },
      stepper != "bdf2"                ? 30
      : precision == Precision::single ? 100
                                       : 1e6);
}

TEST_CASE("threads give one thread's answer, and the same bits each time", "[threads]") {
  const char* stepper = GENERATE("midpoint", "bdf2");
  const auto grid = box(64, 16, GENERATE(false, true));
  const int threads = GENERATE(2, 3);
  CAPTURE(stepper, grid.mirrored, threads);
  const Outputs one = pumped_ring(grid, stepper, true, 1);
  const Outputs many = pumped_ring(grid, stepper, true, threads);
  for (std::size_t output = 0; output < one.size(); ++output) {
    CHECK(samples::distance(many[output], one[output]) < 1e-6);
  }
  const bool same = many == pumped_ring(grid, stepper, true, threads);
  CHECK(same);
}

TEST_CASE("threads copy the whole state, with its ghosts and the points' images", "[threads]") {
  Bench bench(box(64, 16, GENERATE(false, true)), {1, 1}, GENERATE(1, 3));
  bench.add("ellipse", {{"centre", {0.5, 0.5}}, {"semi_axes", {0.35, 0.2}}}, "ring");
  bench.add("euler");
  chyle::State& state = bench.model.state;
  auto& kept = state.keep("numbers", std::vector<double>(5000));
  chyle::State copy;
  for (const int seed : {1, 2}) {
    state.velocity = noise(bench.model, seed);
    state.position.array() += seed;
    std::ranges::fill(kept, seed);
    copy_state(bench.model, copy);
    CHECK(numbers(copy.velocity) == numbers(state.velocity));
    const int top = state.velocity.grid().y.cells + 3;
    CHECK(copy.velocity.x(-4, -4) == state.velocity.x(-4, -4));
    CHECK(copy.velocity.x(67, top) == state.velocity.x(67, top));
    CHECK(copy.position == state.position);
    CHECK(std::get<std::vector<double>>(copy.arrays.at("numbers")) == kept);
  }
}

TEST_CASE("threads give a long curve the forces that one thread does", "[threads]") {
  const char* law = GENERATE("tension", "bending", "tether");
  CAPTURE(law);
  const auto forces_with = [&](int threads) {
    Bench bench(box(64, 16, true), {1, 1}, threads);
    bench.add("ellipse", {{"centre", {0.5, 0.5}}, {"semi_axes", {0.35, 0.2}}, {"points", 5000}},
              "ring");
    const auto& force = bench.add(law, {{"on", "ring"}, {"stiffness", 1}}).as<chyle::ForceLaw>();
    const chyle::Vectors position = bench.model.state.position + 1e-5 * noise(5000, 1);
    chyle::Vectors forces = chyle::Vectors::Zero(2, 5000);
    force.add_forces({position, position, 0}, forces);
    return numbers(forces);
  };
  CHECK(samples::distance(forces_with(3), forces_with(1)) < 1e-12);
}
