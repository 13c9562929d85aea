#include <numbers>

#include "catch.hpp"
#include "samples.hpp"

namespace {

/// Another law's forces, and nothing else of it.
class Bare final : public chyle::ForceLaw {
public:
  using Settings = chyle::NoSettings;
  static inline const chyle::ForceLaw* inner = nullptr;

  explicit Bare(Settings /*none*/) {}

  void add_forces(const chyle::Configuration& now, chyle::Vectors& forces) const override {
    inner->add_forces(now, forces);
  }
};

class QuadraticDrag final : public chyle::Source {
public:
  using Settings = chyle::NoSettings;

  explicit QuadraticDrag(Settings /*none*/) {}

  void add_momentum(double /*time*/, const chyle::VectorField& velocity,
                    chyle::VectorField& force) const override {
    for_each_cell(force.grid(), [&](int i, int j) {
      force.x.add(i, j, -1e6 * std::abs(velocity.x(i, j)) * velocity.x(i, j));
    });
  }
};

}  // namespace

TEST_CASE("the implicit stepper follows a drag that is not linear, in a slow flow") {
  chyle::testing::Bench bench(samples::box(16, 16, false), {1000, 1e-3});
  bench.registry.add<QuadraticDrag>("quadratic", "");
  bench.add("quadratic");
  bench.add("body_force", {{"force", {1, 0}}});
  auto& stepper = bench.add("bdf2").as<chyle::Stepper>();
  for (int step = 0; step < 40; ++step) {
    stepper.advance({0.05 * step, 0.05, false});
  }
  CHECK(bench.model.state.velocity.x(3, 3) == Approx(1e-3 * std::tanh(2)).epsilon(0.005));
}

TEST_CASE("the implicit stepper takes the same long steps with a law that offers no stiffness") {
  const auto grid = samples::box(16, 16, GENERATE(false, true));
  const std::string law = GENERATE("tension", "bending");
  CAPTURE(law, grid.mirrored);
  const auto velocity_after_steps = [&](bool bare) {
    chyle::testing::Bench lender(grid);
    chyle::testing::Bench bench(grid, {1, 1});
    bench.registry.add<Bare>("bare", "");
    for (auto* each : {&lender, &bench}) {
      each->add("ellipse", {{"centre", {0.5, 0.5}}, {"semi_axes", {0.3, 0.2}}}, "ring");
    }
    // An explicit step would have to be a hundred times shorter.
    Bare::inner = &(bare ? lender : bench)
                       .add(law, {{"on", "ring"}, {"stiffness", law == "tension" ? 1000.0 : 1.0}})
                       .as<chyle::ForceLaw>();
    if (bare) {
      bench.add("bare");
    }
    const auto stir = [](double x, double y, double) {
      return 10 * std::sin(2 * std::numbers::pi * x) * std::cos(2 * std::numbers::pi * y);
    };
    bench.add("body_force", {{"force", {stir, 0}}});
    auto& stepper = bench.add("bdf2", {{"iteration_tolerance", 1e-4}}).as<chyle::Stepper>();
    for (int step = 0; step < 10; ++step) {
      stepper.advance({0.02 * step, 0.02, false});
    }
    return samples::numbers(bench.model.state.velocity);
  };
  CHECK(samples::distance(velocity_after_steps(true), velocity_after_steps(false)) < 0.02);
}
