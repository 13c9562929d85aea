#include <chyle/momentum.hpp>

#include "boxes.hpp"

using namespace chyle;
using testing::Bench;
using testing::no_faults;

namespace {

double rounding_of(const Grid& grid) { return grid.precision == Precision::single ? 2e-5 : 1e-13; }

}  // namespace

TEST_CASE("tuned and plain momentum agree in 3D, and leave the ghosts zero", "[threads]") {
  std::mt19937 random(1);
  Team team(2);
  for_each_target([&] {
    for (const Precision precision : {Precision::full, Precision::single}) {
      for (const double viscosity : {0.0, 0.3}) {
        const Grid grid = random_box(random, {17, 9, viscosity > 0 ? 16 : 19}).with(precision);
        CAPTURE(in_words(grid));
        std::array flows{random_field(random, grid), random_field(random, grid)};
        flows[0].fill_ghosts(team);
        flows[1].fill_ghosts(team);
        const Momentum terms{flows[0], 40, viscosity, flows[1], 2};
        VectorField tuned = flows[0];
        VectorField plain(grid);
        explicit_momentum(terms, tuned, team);
        explicit_momentum_plain(terms, plain);
        for (const int axis : axes) {
          CHECK(relative_difference(tuned[axis], plain[axis], Grid::ghosts) < rounding_of(grid));
        }
      }
    }
  });
}

TEST_CASE("advection neither makes nor takes energy in 3D, however rough the flow") {
  std::mt19937 random(3);
  Bench bench;
  const Grid& grid = bench.model.grid;
  VectorField force = random_field(random, grid);
  VectorField flow(grid);
  bench.add("fft_projection").as<FluidSolver>().solve({1, 1e-6, force, {}}, {flow, {}, nullptr});
  explicit_momentum({flow, 0, 0, flow, 1}, force, bench.model.team);
  double power = 0;
  double size = 0;
  for (const int axis : axes) {
    power += integrate(force[axis], flow[axis]);
    size += std::sqrt(integrate(force[axis], force[axis]) * integrate(flow[axis], flow[axis]));
  }
  CHECK(std::abs(power) < 1e-13 * size);
}

TEST_CASE("tuned and plain kernels agree in 3D, and pass their check on any edges", "[threads]") {
  std::mt19937 random(2);
  constexpr int count = 259;
  for_each_target([&] {
    for (int trial = 0;
         const char* type : {"cosine", "peskin3", "peskin4", "peskin6", "composite_spline"}) {
      const Grid grid = random_box(random, {17, 9, 10})
                            .with(trial++ % 2 == 0 ? Precision::full : Precision::single);
      CAPTURE(type, in_words(grid));
      std::uniform_real_distribution<double> share(-0.1, 1.1);
      const Vectors shares = Vectors::NullaryExpr(3, count, [&] { return share(random); });
      const Vectors places = (grid.size().asDiagonal() * shares).colwise() + grid.corner();
      Team alone;
      VectorField flow = random_field(random, grid);
      flow.fill_ghosts(alone);
      std::array densities{VectorField(grid), VectorField(grid)};
      std::array<Vectors, 2> velocities{places, places};
      for (const int tuned : {0, 1}) {
        Bench bench(grid, {1, 0.1}, 2);
        Member& coupling = bench.add(type, {{"tuned", tuned == 1}});
        CHECK(testing::check(bench.model, coupling) == no_faults);
        const auto markers = coupling.as<Coupling>().make_markers(count);
        markers->place(places, count);
        markers->spread(shares, densities[tuned]);
        markers->interpolate(flow, velocities[tuned]);
      }
      CHECK((velocities[0] - velocities[1]).cwiseAbs().maxCoeff() < 10 * rounding_of(grid));
      for (const int axis : axes) {
        CHECK(relative_difference(densities[1][axis], densities[0][axis], Grid::ghosts) <
              10 * rounding_of(grid));
      }
    }
  });
}

TEST_CASE("tuned and plain fibres agree in 3D") {
  const auto helix = [](int axis) {
    return [axis](double s, double, double) {
      return axis == 0 ? 0.2 + 0.6 * s : 0.5 + 0.2 * std::cos(9 * s + axis);
    };
  };
  for (const char* type : {"tension", "linear_bending", "tether"}) {
    CAPTURE(type);
    Bench bench;
    bench.add("parametric_curve", {{"position", {helix(0), helix(1), helix(2)}}}, "helix");
    std::array<Vectors, 2> forces;
    for (const int tuned : {0, 1}) {
      Member& law = bench.add(type, {{"on", "helix"}, {"stiffness", 2}, {"tuned", tuned == 1}},
                              std::to_string(tuned));
      CHECK(testing::check(bench.model, law) == no_faults);
      const Vectors moved = bench.model.state.position.array().sin();
      law.as<ForceLaw>().add_forces({moved, moved, 0}, forces[tuned].setZero(3, moved.cols()));
    }
    CHECK(forces[0].row(2).norm() > 0);
    CHECK((forces[0] - forces[1]).norm() < 1e-12 * forces[0].norm());
  }
}

TEST_CASE("a formula of x, y, z and t refuses to be read as one of x, y and t") {
  const Formula formula =
      place_formula([](const Vector& at, double time) { return at.z() + 10 * time; }, {});
  CHECK(evaluate_at(formula, {1, 2, 3}, 4) == 43);
  CHECK_THROWS_AS(formula(1, 2, 4), std::logic_error);
}
