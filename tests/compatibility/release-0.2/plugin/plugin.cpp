// A plugin against what the SDK gained in 0.2.0. It is never edited: see CONTRIBUTING.md.

#include <chyle/gauge.hpp>
#include <chyle/plugin.hpp>
#include <chyle/scalar.hpp>
#include <chyle/sensors.hpp>

namespace {

/// The time since the start, everywhere.
class Age final : public chyle::Scalar {
public:
  Age(const Settings& settings, chyle::Setup& setup) : Scalar(settings, setup) {}

  void advance(const chyle::Step& step) override {
    for_each_cell(values().grid(), [&](int i, int j) { values().add(i, j, step.length); });
  }
};

/// Springs of no rest length, which a relation of the scalars weakens.
class Ageing final : public chyle::ForceLaw {
public:
  struct Settings {
    chyle::Region on;
    chyle::Deferred stiffness;

    void declare(chyle::Schema& schema) {
      schema.add("on", on, "The curves.");
      schema.add("stiffness", stiffness, "N/m", "Of each spring.").relation();
    }
  };

  Ageing(const Settings& settings, chyle::Setup& setup)
      : model_(setup.model()),
        segments_(settings.on.segments()),
        stiffness_(local_relation(model_, settings.stiffness, "N/m")),
        variables_(chyle::first_scalar + model_.scalars.size()) {
    setup.warn({.code = "kept", .what = "This law is a sample.", .advice = "Accept it."});
  }

  void add_forces(const chyle::Configuration& now, chyle::Vectors& forces) const override {
    for (const chyle::Segment& segment : segments_) {
      const chyle::Vector pull = stiffness_of(segment, now) * segment.span(now.position);
      forces.col(segment.from) += pull;
      forces.col(segment.to) -= pull;
    }
  }

  bool add_stiffness(const chyle::Configuration& now,
                     std::vector<chyle::Stiffness>& matrix) const override {
    for (const chyle::Segment& segment : segments_) {
      const double k = stiffness_of(segment, now);
      add_spring(matrix, segment.from, segment.to, chyle::spring_block({1, 0}, k, k));
    }
    return true;
  }

  [[nodiscard]] bool is_internal() const override { return true; }

private:
  double stiffness_of(const chyle::Segment& segment, const chyle::Configuration& now) const {
    const chyle::Vector& start = model_.points.start(segment.from);
    set_local_variables(model_, start, now.position.col(segment.from), now.time, variables_);
    return stiffness_(variables_);
  }

  const chyle::Model& model_;
  std::vector<chyle::Segment> segments_;
  chyle::Relation stiffness_;
  mutable std::vector<double> variables_;
};

class Sieve final : public chyle::PorousLaw {
public:
  using Settings = chyle::NoSettings;

  explicit Sieve(Settings /*settings*/) {}

  void add_mobilities(const chyle::Vectors& /*position*/,
                      std::span<Eigen::Matrix2d> mobilities) const override {
    for (Eigen::Matrix2d& mobility : mobilities) {
      mobility += 0.1 * Eigen::Matrix2d::Identity();
    }
  }
};

class Outlet final : public chyle::Gauge {
public:
  struct Settings {
    const chyle::Scalar* scalar = nullptr;

    void declare(chyle::Schema& schema) { schema.add("scalar", scalar, "To read mid-box."); }
  };

  Outlet(const Settings& settings, chyle::Setup& setup)
      : Gauge(setup,
              {{"flow", "m^3/s", "Outflow", true}, {"value", settings.scalar->unit(), "Mid-box"}}),
        scalar_(*settings.scalar) {}

private:
  void measure(std::span<double> values) const override {
    values[0] = outflow(model_.state.velocity, {0, 1});
    values[1] = cubic_at(scalar_.values(), {1, 0.5});
  }

  const chyle::Scalar& scalar_;
};

}  // namespace

CHYLE_PLUGIN(registry) {
  registry.supports.open_edges = true;
  registry.add<Age>("age", "The time since the start.");
  registry.add<Ageing>("ageing", "Springs that weaken.");
  registry.add<Sieve>("sieve", "Lets fluid through every curve.");
  registry.add<Outlet>("outlet", "The flow out to the right.").supports.axisymmetric = true;
}
