// Couplings and laws in round geometry.

#include "catch.hpp"
#include "samples.hpp"

using chyle::Location;
using chyle::Vector;
using chyle::Vectors;
using chyle::testing::Bench;

namespace {

constexpr double cell = 1.0 / 16;

/// The composite splines' velocity, anywhere in a round box of 16 by 16 cells.
class Interpolant {
public:
  Interpolant(int degree, bool tuned)
      : markers_(bench.add("composite_spline", {{"degree", degree}, {"tuned", tuned}})
                     .as<chyle::Coupling>()
                     .make_markers(1)) {}

  Vector at(double x, double radius) {
    Vectors velocity(2, 1);
    markers_->place(Vector(x, 0.5 - radius), 1);
    markers_->interpolate(flow, velocity);
    return velocity;
  }

  Bench bench{samples::round_box(16, 16)};
  chyle::VectorField flow{bench.model.grid};

private:
  std::unique_ptr<chyle::Markers> markers_;
};

}  // namespace

TEST_CASE("composite splines keep a uniform flow exact, up to and on the axis") {
  Interpolant spline(GENERATE(2, 3, 4, 5), GENERATE(true, false));
  for_each_cell(spline.flow.grid(), [&](int i, int j) { spline.flow.x.set(i, j, 1); });
  spline.flow.fill_ghosts(spline.bench.model.team);
  for (const double radius : {0.0, 0.001, 0.1, 0.5, 0.9, 1.3, 2.0, 2.7, 5.5, 7.9}) {
    CHECK((spline.at(0.37, radius * cell) - Vector(1, 0)).norm() < 1e-12);
  }
}

TEST_CASE("composite splines keep a flow free of divergence, and none crosses the axis") {
  Interpolant spline(GENERATE(2, 3, 4, 5), GENERATE(true, false));
  const chyle::Grid& grid = spline.flow.grid();
  const Vectors rough = samples::noise(16 * 9, 5);
  const auto stream = [&](int i, int j) {
    return j % 8 == 0 ? 0
                      : rough(0, i % 16 * 9 + j) * std::pow(grid.weight(Location::y_face, j), 2);
  };
  for_each_cell(grid, [&](int i, int j) {
    spline.flow.x.set(i, j, (stream(i, j + 1) - stream(i, j)) / grid.weight(Location::centre, j));
    spline.flow.y.set(i, j, (stream(i, j) - stream(i + 1, j)) / grid.weight(Location::y_face, j));
  });
  spline.flow.fill_ghosts(spline.bench.model.team);

  const double step = 1e-5 * cell;
  for (const double cells : {0.03, 0.3, 0.8, 1.2, 1.7, 2.4, 4.6}) {
    const double r = cells * cell;
    const double along = spline.at(0.41 + step, r).x() - spline.at(0.41 - step, r).x();
    const double inwards =
        ((r - step) * spline.at(0.41, r - step).y() - (r + step) * spline.at(0.41, r + step).y()) /
        r;
    CHECK(std::abs(along + inwards) < 1e-5 * std::abs(along));
  }
  // The radial velocity vanishes in proportion to the radius.
  CHECK(spline.at(0.41, 0.05 * cell).y() / spline.at(0.41, 0.1 * cell).y() ==
        Approx(0.5).margin(0.03));
  CHECK(spline.at(0.41, 0).y() == 0);
}

TEST_CASE("a membrane's force on a sphere is Laplace's pressure times the area") {
  Bench bench(samples::round_box(64, 64));
  bench.add("ellipse", {{"centre", {0.5, 0.5}}, {"semi_axes", {0.3, 0.3}}, {"points", 400}},
            "ball");
  const auto& law = bench.add("membrane", {{"on", "ball"}, {"tension", 2}}).as<chyle::ForceLaw>();
  const chyle::State& state = bench.model.state;
  Vectors forces = Vectors::Zero(2, 400);
  law.add_forces({state.position, state.point_velocity, 0}, forces);
  for (int k = 0; k < bench.model.points.images(); ++k) {
    const Vector outwards = state.position.col(k) - Vector(0.5, 0.5);
    const double area = std::numbers::pi * std::abs(outwards.y()) * bench.model.points.length(k);
    CHECK((forces.col(k) / area + 2 * 2 / 0.3 * outwards / 0.3).norm() < 0.003 * 2 * 2 / 0.3);
  }
}
