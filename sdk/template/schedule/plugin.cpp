#include <chyle/plugin.hpp>
#include <numbers>

/// A smooth pulse from 0 to 1 and back in each period. Each unit follows the one before.
class Pulse final : public chyle::Schedule {
public:
  struct Settings {
    double period = 0;
    double lag = 0;

    void declare(chyle::Schema& schema) {
      schema.add("period", period, "s", "Between pulses.").positive();
      schema.add("lag", lag, "s", "Between neighbouring units.").optional();
    }
  };

  explicit Pulse(Settings settings) : settings_(settings) {}

  void activity(double time, std::span<double> units) const override {
    for (double& unit : units) {
      unit = std::pow(std::sin(std::numbers::pi * time / settings_.period), 4);
      time -= settings_.lag;
    }
  }

  [[nodiscard]] double period() const override { return settings_.period; }

private:
  Settings settings_;
};

CHYLE_PLUGIN(registry) { registry.add<Pulse>("starter", "A smooth pulse in each period."); }
