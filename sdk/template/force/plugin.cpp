#include <chyle/plugin.hpp>

/// A steady load on each point, as from weight or buoyancy.
class Load final : public chyle::ForceLaw {
public:
  struct Settings {
    chyle::Region on;
    chyle::Vector load = chyle::Vector::Zero();
    void declare(chyle::Schema& schema) {
      schema.add("on", on, "The points that carry it.");
      schema.add("load", load, "N/m", "Per length of curve.");
    }
  };
  Load(Settings settings, chyle::Setup& setup)
      : settings_(std::move(settings)), points_(setup.points()) {
    for (const int axis : chyle::axes) {
      if (setup.grid().mirrors(axis) && settings_.load[axis] != 0) {
        setup.reject("load", "crosses the mirror. " + setup.grid().symmetry_advice());
      }
    }
  }
  void add_forces(const chyle::Configuration& /*now*/, chyle::Vectors& forces) const override {
    for (const int k : settings_.on) {
      forces.col(k) += points_.length(k) * settings_.load;
    }
  }
  [[nodiscard]] std::optional<double> energy(const chyle::Configuration& now) const override {
    double sum = 0;
    for (const int k : settings_.on) {
      sum -= points_.length(k) * settings_.load.dot(now.position.col(k) - points_.start(k));
    }
    return sum;
  }

private:
  Settings settings_;
  const chyle::Points& points_;
};

CHYLE_PLUGIN(registry) { registry.add<Load>("starter", "A steady load, such as weight."); }
