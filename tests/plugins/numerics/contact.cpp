#include "catch.hpp"
#include "samples.hpp"

namespace {

/// A very stiff floor under one point. It counts the stepper's rounds.
class Floor final : public chyle::ForceLaw {
public:
  using Settings = chyle::NoSettings;
  static constexpr double stiffness = 1e9;

  Floor(Settings /*none*/, chyle::Setup& setup) : height_(setup.points().start(0).y()) {}

  void add_forces(const chyle::Configuration& now, chyle::Vectors& forces) const override {
    const double depth = height_ - now.position(1, 0);
    forces(1, 0) += kick == 0 ? stiffness * std::max(depth, 0.0) : depth > 0 ? kick : 0;
  }

  bool add_stiffness(const chyle::Configuration& now,
                     std::vector<chyle::Stiffness>& matrix) const override {
    ++rounds;
    const double engaged = now.position(1, 0) < height_ && kick == 0 ? stiffness : 0;
    matrix.push_back({0, 0, chyle::Vector(0, engaged).asDiagonal()});
    return true;
  }

  mutable int rounds = 0;
  double kick = 0;  ///< N: a jump in place of the spring, with which no position is at rest.

private:
  double height_;
};

}  // namespace

TEST_CASE("the implicit stepper keeps a stiff contact from step to step, in one round each") {
  chyle::testing::Bench bench(samples::box(32, 32, false), {1, 1});
  bench.registry.add<Floor>("floor", "");
  bench.add("ellipse", {{"centre", {0.5, 0.5}}, {"semi_axes", {0.2, 0.2}}}, "ring");
  bench.add("tension", {{"on", "ring"}, {"stiffness", 10}});
  const auto& floor = dynamic_cast<Floor&>(bench.add("floor").as<chyle::ForceLaw>());
  bench.add("body_force", {{"force", {0, -0.1}}});
  auto& stepper = bench.add("bdf2", {{"iteration_tolerance", 0.01}}).as<chyle::Stepper>();
  int before = 0;
  for (int step = 0; step < 60; ++step) {
    before = step == 20 ? floor.rounds : before;
    stepper.advance({0.01 * step, 0.01, false});
  }
  CHECK(floor.rounds - before == 40);
  CHECK(bench.model.state.position(1, 0) == Approx(0.5).margin(1e-3));
  CHECK(bench.model.state.position.row(1).mean() < 0.499);
}

TEST_CASE("the implicit stepper warns of a contact that never settles, and of no other") {
  const bool settles = GENERATE(true, false);
  chyle::testing::Bench bench(samples::box(32, 32, false), {1, 1});
  bench.registry.add<Floor>("floor", "");
  bench.add("ellipse", {{"centre", {0.5, 0.5}}, {"semi_axes", {0.2, 0.2}}}, "ring");
  dynamic_cast<Floor&>(bench.add("floor").as<chyle::ForceLaw>()).kick = settles ? 0 : 5;
  bench.add("body_force", {{"force", {0, -1}}});
  auto& stepper = bench.add("bdf2").as<chyle::Stepper>();
  chyle::State& state = bench.model.state;
  for (int step = 0; step < 5; ++step) {
    stepper.advance({state.time, 0.05, false});
    state.time += 0.05;
    bench.model.evolve(0.05);
  }
  REQUIRE(state.warnings.size() == (settles ? 0 : 1));
  if (!settles) {
    CHECK(state.warnings[0].code == "unsettled");
    CHECK_THAT(state.warnings[0].what, mentions("on ring"));
  }
}
