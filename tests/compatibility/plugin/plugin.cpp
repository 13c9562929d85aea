// Written for Chyle 0.1. Do not bring it up to date: it shows that old plugins still build.
// It hands Eigen's memory to the program and takes some back, as a mixed build must survive.

#include <boost/property_tree/ptree.hpp>
#include <chyle/dynamics.hpp>
#include <chyle/plugin.hpp>
#include <chyle/sensors.hpp>
#include <chyle/structure.hpp>

namespace {

class Rod final : public chyle::Structure {
public:
  struct Settings {
    chyle::Places ends;

    void declare(chyle::Schema& schema) { schema.add("ends", ends, "m", "Both ends."); }
  };

  Rod(Settings settings, chyle::Setup& setup) : ends_(std::move(settings.ends)) {
    if (ends_.size() != 2) {
      setup.reject("ends", "needs two places.");
    }
    if (setup.table().count("ends") != 1) {
      setup.reject("ends", "is not in the table as it was written.");
    }
  }

  void lay_out(chyle::Layout& layout) const override {
    const chyle::Vector span = (ends_[1] - ends_[0]) / 16;
    chyle::Places places;
    for (int k = 0; k <= 16; ++k) {
      places.emplace_back(ends_[0] + k * span);
    }
    layout.name_region("tip", {{layout.add_curve(places, span.norm(), false).back()}});
  }

private:
  chyle::Places ends_;
};

class Hat final : public chyle::Coupling {
public:
  using Settings = chyle::NoSettings;

  Hat(Settings /*none*/, chyle::Setup& setup) : grid_(setup.grid()) {}

  [[nodiscard]] std::unique_ptr<chyle::Markers> make_markers(int capacity) const override {
    const chyle::Kernel hat{2, [](double r) { return 1 - r; }};
    return chyle::plain_markers(grid_, hat, hat, capacity);
  }

private:
  chyle::Grid grid_;
};

class Ramp final : public chyle::Schedule {
public:
  struct Settings {
    chyle::Formula level;

    void declare(chyle::Schema& schema) { schema.add("level", level, "The activity.").of({"t"}); }
  };

  explicit Ramp(Settings settings) : level_(std::move(settings.level)) {}

  void activity(double time, std::span<double> units) const override {
    std::ranges::fill(units, level_(time));
  }

private:
  chyle::Formula level_;
};

class Pull final : public chyle::ForceLaw {
public:
  struct Settings {
    chyle::Region on;
    const chyle::Schedule* schedule = nullptr;
    double force = 1;

    void declare(chyle::Schema& schema) {
      schema.add("on", on, "The points to pull along x.");
      schema.add("schedule", schedule, "Scales the force.");
      schema.add("force", force, "N", "On each point.").positive().optional();
    }
  };

  explicit Pull(Settings settings) : settings_(std::move(settings)) {}

  void add_forces(const chyle::Configuration& now, chyle::Vectors& forces) const override {
    double activity = 0;
    settings_.schedule->activity(now.time, {&activity, 1});
    for (const int k : settings_.on) {
      forces(0, k) += activity * settings_.force;
    }
  }

private:
  Settings settings_;
};

class Drip final : public chyle::Source {
public:
  using Settings = chyle::NoSettings;

  Drip(Settings /*none*/, chyle::Setup& setup) : grid_(setup.grid()) {}

  [[nodiscard]] std::optional<chyle::Port> port() const override {
    chyle::Port port{delta_at(grid_, {0.25, 0.25}), delta_at(grid_, {0.75, 0.25})};
    for_each_cell(grid_, [&](int i, int j) { port.footprint.add(i, j, -port.datum(i, j)); });
    return port;
  }

  [[nodiscard]] double supply(double /*time*/) const override { return 0.01; }

private:
  chyle::Grid grid_;
};

/// The limit of a fluid that is all inertia and no pressure.
class Dust final : public chyle::FluidSolver {
public:
  using Settings = chyle::NoSettings;

  Dust(Settings /*none*/, chyle::Setup& setup) : team_(setup.team()) {}

  void solve(const chyle::StokesProblem& problem, const chyle::StokesSolution& solution) override {
    for_each_cell(problem.force.grid(), [&](int i, int j) {
      solution.velocity.x.set(i, j, problem.force.x(i, j) / problem.inertia);
      solution.velocity.y.set(i, j, problem.force.y(i, j) / problem.inertia);
    });
    solution.velocity.fill_ghosts(team_);
  }

private:
  chyle::Team& team_;
};

class Forward final : public chyle::Stepper {
public:
  using Settings = chyle::NoSettings;

  Forward(Settings /*none*/, chyle::Setup& setup)
      : dynamics_(setup), state_(setup.state()), fluid_(setup.fluid()), force_(setup.grid()) {}

  void advance(const chyle::Step& step) override {
    const double inertia = fluid_.density / step.length;
    chyle::VectorField& u = state_.velocity;
    dynamics_.place(state_.position);
    dynamics_.momentum(u, inertia, 0, u, step.time, force_);
    dynamics_.spread(dynamics_.forces(state_.position, step.time), force_);
    dynamics_.solve(inertia, fluid_.viscosity, step.time, force_, u, step.wants_pressure);
    dynamics_.interpolate(u, state_.point_velocity);
    dynamics_.move(state_.position, step.length, state_.point_velocity, state_.position);
  }

private:
  chyle::Dynamics dynamics_;
  chyle::State& state_;
  chyle::Fluid fluid_;
  chyle::VectorField force_;
};

class Odometer final : public chyle::Diagnostic {
public:
  using Settings = chyle::NoSettings;

  Odometer(Settings /*none*/, chyle::Setup& setup)
      : state_(setup.state()),
        last_(setup.keep("last", chyle::Vectors(state_.position))),
        distance_(setup.keep_numbers("distance", 1)) {
    setup.output().columns = {{"distance", "mm"}, {"speed", "m/s"}};
  }

  void evolve(double /*length*/) override {
    distance_[0] += (state_.position - last_).colwise().norm().mean();
    last_ = state_.position;
  }

  void sample(chyle::Sample& sample) override {
    sample.row[0] = distance_[0];
    sample.row[1] = 0;
    const chyle::Field& u = state_.velocity.x;
    for_each_cell(u.grid(), [&](int i, int j) { sample.row[1] += u(i, j) / u.grid().cells(); });
  }

  void conclude(chyle::Results& results) const override {
    results.add("distance", distance_[0], "mm", "Mean path of the points").headline = true;
  }

private:
  const chyle::State& state_;
  chyle::Vectors& last_;
  std::vector<double>& distance_;
};

}  // namespace

CHYLE_PLUGIN(registry) {
  registry.add<Rod>("rod", "A straight curve. Region: tip.");
  registry.add<Hat>("hat", "The 2-point kernel.");
  registry.add<Ramp>("ramp", "One activity for all units.");
  registry.add<Pull>("pull", "A force along x, on a schedule.");
  registry.add<Drip>("drip", "A steady flow from one place to another.");
  registry.add<Dust>("dust", "No pressure and no viscosity.");
  registry.add<Forward>("forward", "Euler's scheme.");
  registry.add<Odometer>("odometer", "How far the points have travelled.");
}
