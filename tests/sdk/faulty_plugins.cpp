// Each component here is sound but for the one flaw that its setting names.

#include <chyle/dynamics.hpp>
#include <chyle/sensors.hpp>
#include <chyle/structure.hpp>
#include <chyle/testing/bench.hpp>

#include "catch.hpp"

using namespace chyle;
using testing::Bench;

namespace {

template <class Interface>
class Flawed : public Interface {
public:
  struct Settings {
    std::string flaw;

    void declare(Schema& schema) { schema.add("flaw", flaw, "What it does wrong."); }
  };

  Flawed(Settings settings, Setup& setup)
      : model_(setup.model()), flaw_(std::move(settings.flaw)) {}

protected:
  [[nodiscard]] bool has(const char* flaw) const { return flaw_ == flaw; }
  /// Counts the calls, if the flaw is to remember them.
  [[nodiscard]] double memory() const { return has("remembers") ? ++calls_ : 0; }

  Model& model_;

private:
  std::string flaw_;
  mutable double calls_ = 0;
};

struct Line final : Flawed<Structure> {
  using Flawed::Flawed;

  void lay_out(Layout& layout) const override {
    const double gap = has("gapped") ? 0.2 : has("doubled") ? 0 : 0.01;
    layout.add_curve({{0.5, 0.5}, {0.5 + gap, 0.5}}, has("weightless") ? 0 : 0.01, false);
  }
};

struct Hat final : Flawed<Coupling> {
  using Flawed::Flawed;

  /// Spreads with one kernel, and interpolates with another.
  struct Pair final : Markers {
    std::unique_ptr<Markers> out;
    std::unique_ptr<Markers> in;

    void place(const Vectors& positions, int count) override {
      out->place(positions, count);
      in->place(positions, count);
    }
    void spread(const Vectors& forces, VectorField& density) override {
      out->spread(forces, density);
    }
    void interpolate(const VectorField& velocity, Vectors& velocities) override {
      in->interpolate(velocity, velocities);
    }
  };

  [[nodiscard]] std::unique_ptr<Markers> make_markers(int capacity) const override {
    const Kernel hat{2, [heavy = has("heavy")](double r) { return (heavy ? 1.01 : 1) * (1 - r); }};
    auto pair = std::make_unique<Pair>();
    pair->out = plain_markers(model_.grid, hat, hat, capacity);
    pair->in = plain_markers(model_.grid, hat, has("lopsided") ? cosine_kernel() : hat, capacity);
    return pair;
  }
};

struct Sine final : Flawed<Schedule> {
  using Flawed::Flawed;

  void activity(double time, std::span<double> units) const override {
    std::ranges::fill(units.subspan(has("skips") ? 1 : 0), std::sin(time) + memory());
  }
  [[nodiscard]] double period() const override { return has("mistimed") ? 6.28 : 2 * M_PI; }
};

struct Trap final : Flawed<ForceLaw> {
  using Flawed::Flawed;

  void add_forces(const Configuration& now, Vectors& forces) const override {
    forces = (has("overwrites") ? 0 : 1) * forces - now.position;
  }
  [[nodiscard]] std::optional<double> energy(const Configuration& now) const override {
    return (has("miscounts") ? 0.505 : 0.5) * now.position.squaredNorm();
  }
  bool add_stiffness(const Configuration& now, std::vector<Stiffness>& matrix) const override {
    matrix.push_back({0, has("skewed") ? 1 : 0, Eigen::Matrix2d::Identity()});
    matrix.back().block *= has("negative") ? -1 : has("hardens") ? 1 + now.time : 1;
    if (has("shifting") && now.time > 0) {
      matrix.push_back(matrix.back());
    }
    return true;
  }
  [[nodiscard]] bool has_constant_stiffness() const override { return true; }
};

struct Spring final : Flawed<Source> {
  using Flawed::Flawed;

  [[nodiscard]] std::optional<Port> port() const override {
    Port port{delta_at(model_.grid, {0.5, 0.5}), delta_at(model_.grid, {0.1, 0.1}), 1};
    for_each_cell(model_.grid, [&](int i, int j) {
      port.footprint.add(i, j, has("unbalanced") ? 0 : -port.datum(i, j));
    });
    return port;
  }
  void add_momentum(double /*time*/, const VectorField& /*velocity*/,
                    VectorField& force) const override {
    force.x.add(has("spills") ? -1 : 3, 3, has("overwrites") ? 1 - force.x(3, 3) : 1);
  }
};

struct Wind final : Flawed<Source> {
  using Flawed::Flawed;

  void add_momentum(double /*time*/, const VectorField& /*velocity*/,
                    VectorField& force) const override {
    for_each_free_face(model_.grid, [&](int axis, int i, int j) {
      force[axis].add(i, j, has("short") && i == model_.grid.x.cells ? 0 : 1);
    });
  }
};

/// Spoils what the model's first solver finds.
struct Spoiler final : Flawed<FluidSolver> {
  using Flawed::Flawed;

  void solve(const StokesProblem& problem, const StokesSolution& solution) override {
    StokesProblem posed = problem;
    posed.viscosity *= (has("sticky") ? 1.01 : 1) + 1e-12 * memory();
    posed.edges = has("shut") ? std::span<const EdgeValues>() : posed.edges;
    posed.supplies = has("dry") ? no_supply : posed.supplies;
    model_.all(Kind::fluid).front()->as<FluidSolver>().solve(posed, solution);
    solution.velocity.x.add(has("ghostly") ? -1 : 9, 9, has("leaks") || has("ghostly") ? 0.01 : 0);
  }

  std::array<double, 1> no_supply{};
};

struct Euler final : Flawed<Stepper> {
  Euler(Settings settings, Setup& setup)
      : Flawed(std::move(settings), setup), dynamics(setup), force(setup.grid()) {}

  void advance(const Step& step) override {
    State& state = model_.state;
    const double inertia = model_.fluid.density / step.length * (1 + 1e-12 * memory());
    dynamics.place(state.position);
    dynamics.momentum(state.velocity, inertia, 0, state.velocity, step.time, force);
    if (!has("numb")) {
      dynamics.spread(dynamics.forces(state.position, step.time), force);
    }
    dynamics.solve(inertia, model_.fluid.viscosity * (has("thin") ? 0.9 : 1),
                   step.time + (has("late") ? 0.1 : 1) * step.length, force, state.velocity,
                   step.wants_pressure);
    dynamics.interpolate(state.velocity, state.point_velocity);
    dynamics.move(state.position, step.length * (has("slow") ? 0.9 : 1), state.point_velocity,
                  state.position);
  }

  Dynamics dynamics;
  VectorField force;
};

struct Clock final : Flawed<Diagnostic> {
  Clock(Settings settings, Setup& setup) : Flawed(std::move(settings), setup) {
    setup.output().columns = {{"clock", "s"}};
    setup.output().plots = {{"The time", "Time", {has("mislabels") ? "clok" : "clock"}}};
  }

  void sample(Sample& sample) override {
    sample.row[0] = model_.state.time + memory();
    model_.state.velocity.x.add(0, 0, has("meddles") ? 1 : 0);
  }
};

/// The component passes without a flaw, and each flaw draws the sentence that holds those words.
template <class T>
void expect_faults(const std::map<std::string, std::string>& words_by_flaw,
                   const std::function<void(Bench&)>& prepare = {},
                   const Grid& grid = testing::unit_square(16)) {
  const auto faults = [&](const std::string& flaw) {
    Bench bench(grid);
    bench.registry.add<T>("flawed", "").supports.open_edges = true;
    if (prepare) {
      prepare(bench);
    }
    return bench.check("flawed", {{"flaw", flaw}});
  };
  CHECK(faults("none") == testing::no_faults);
  for (const auto& entry : words_by_flaw) {
    const testing::Faults found = faults(entry.first);
    CAPTURE(entry.first, found);
    CHECK(std::ranges::any_of(found, [&](const std::string& fault) {
      return fault.find(entry.second) != std::string::npos;
    }));
  }
}

void add_ring(Bench& bench) { bench.add_ring(); }

Grid channel(Edge outlet = Edge::pressure) {
  Grid grid = testing::unit_square(16);
  grid.x.edges = {Edge::velocity, outlet};
  grid.y.edges = {Edge::wall, Edge::wall};
  return grid;
}

}  // namespace

TEST_CASE("a faulty structure fails its check") {
  expect_faults<Line>(
      {{"gapped", "two cells"}, {"doubled", "one place"}, {"weightless", "length"}});
}

TEST_CASE("a faulty coupling fails its check") {
  expect_faults<Hat>({{"lopsided", "not adjoint"}, {"heavy", "total force"}});
}

TEST_CASE("a faulty schedule fails its check") {
  expect_faults<Sine>({{"skips", "not set"}, {"mistimed", "period"}, {"remembers", "second time"}});
}

TEST_CASE("a faulty force law fails its check") {
  expect_faults<Trap>({{"overwrites", "does not add"},
                       {"miscounts", "gradient"},
                       {"skewed", "not symmetric"},
                       {"negative", "negative"},
                       {"hardens", "said to be constant"},
                       {"shifting", "other blocks"}},
                      add_ring);
}

TEST_CASE("a faulty source fails its check") {
  expect_faults<Spring>(
      {{"unbalanced", "its volume"}, {"spills", "ghosts"}, {"overwrites", "does not add"}});
}

TEST_CASE("a faulty solver fails its check") {
  expect_faults<Spoiler>(
      {{"sticky", "momentum"},
       {"leaks", "divergence"},
       {"dry", "flow law"},
       {"ghostly", "ghosts"},
       {"remembers", "solved before"}},
      [](Bench& bench) {
        bench.add("reservoir", {{"at", {0.5, 0.5}}, {"pressure", 1}, {"resistance", 10}});
        bench.add("fft_projection");
      });
}

TEST_CASE("a faulty stepper fails its check") {
  expect_faults<Euler>({{"thin", "shear wave"}, {"slow", "points"}, {"remembers", "resumed"}},
                       add_ring);
  expect_faults<Euler>({{"numb", "impulse"}}, [](Bench& bench) {
    bench.add_ring();
    bench.add("tether", {{"on", "ring"}, {"stiffness", 100}});
  });
}

TEST_CASE("a component that mistreats open edges fails its check") {
  expect_faults<Wind>({{"short", "stops short"}}, {}, channel());
  for (const char* words : {"ghosts", "does not obey its law"}) {
    expect_faults<Spoiler>(
        {{"shut", words}}, [](Bench& bench) { bench.add("fft_projection"); }, channel());
  }
  const auto ramp = [](Bench& bench) {
    PerSide<EdgeCondition> conditions;
    conditions[0].velocity[0] = {[](double, double, double t) { return t; }, {"t"}};
    conditions[1].pressure = {[](double t, double, double) { return t; }, {"t"}};
    bench.model.edges.set(conditions, 1);
  };
  for (const char* words : {"edges' velocities", "edge's pressure"}) {
    expect_faults<Euler>({{"late", words}, {"remembers", "resumed"}}, ramp, channel());
  }
}

TEST_CASE("a type that has not declared open edges is refused by name, where it could be wrong") {
  const auto add = [](const Grid& grid, const char* type) {
    Bench bench(grid);
    bench.registry.add<Spoiler>("old_solver", "");
    bench.registry.add<Euler>("old_stepper", "");
    bench.registry.add<Wind>("old_source", "");
    bench.registry.add<Hat>("old_coupling", "");
    bench.add(type, {{"flaw", "none"}});
  };
  for (const char* type : {"old_solver", "old_stepper"}) {
    CHECK_THROWS_WITH(add(channel(Edge::velocity), type),
                      mentions(type) && mentions("domain.left"));
    CHECK_NOTHROW(add(testing::unit_square(16), type));
  }
  CHECK_THROWS_WITH(add(channel(), "old_source"),
                    mentions("old_source") && mentions("domain.right"));
  CHECK_NOTHROW(add(channel(Edge::velocity), "old_source"));
  CHECK_NOTHROW(add(channel(), "old_coupling"));
}

TEST_CASE("a faulty diagnostic fails its check") {
  expect_faults<Clock>({{"mislabels", "clok"}, {"remembers", "resumed"}, {"meddles", "the flow"}});
}

TEST_CASE("a bench takes a function for a formula, and names a misspelt type") {
  Bench bench;
  const auto ramp = [](double t, double i, double) { return t + 10 * i; };
  std::array<double, 2> units{};
  bench.add("formula_schedule", {{"activity", ramp}}).as<Schedule>().activity(3, units);
  CHECK(units == std::array<double, 2>{3, 13});
  CHECK_THROWS_WITH(bench.add("tehter"), Catch::Matchers::EndsWith("Did you mean 'tether'?"));
}
