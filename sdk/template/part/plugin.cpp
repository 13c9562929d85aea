#include <chyle/network.hpp>
#include <chyle/plugin.hpp>

/// A tube whose fluid has inertia: inertance dQ/dt = drop - resistance Q. Its variable is the flow
/// Q.
class InertTube final : public chyle::Part {
public:
  struct Settings {
    double resistance = 0;
    double inertance = 0;

    void declare(chyle::Schema& schema) {
      schema.add("resistance", resistance, "Pa s/m^3", "In a steady flow.").positive();
      schema
          .add("inertance", inertance, "Pa s^2/m^3",
               "The density times its length, over its section.")
          .positive();
    }
  };

  explicit InertTube(Settings settings) : s_(settings) {}

  [[nodiscard]] Nature nature() const override { return {.ends = 2}; }

  /// Errors count against the flow that 1 Pa drives, until there has been a larger one.
  Variable add(const chyle::Element& /*element*/) override {
    return {.start = 0, .scale = 1 / s_.resistance};
  }

  void evaluate(const Stage& stage, std::span<const Values> values,
                std::span<Equations> equations) const override {
    for (std::size_t n = 0; n < values.size(); ++n) {
      const auto [from, to, flow, rate] = values[n];
      equations[n].inflow = equations[n].outflow = {.value = flow, .by_variable = 1};
      equations[n].residual = {.value = s_.inertance * rate + s_.resistance * flow - (from - to),
                               .by_from = -1,
                               .by_to = 1,
                               .by_variable = s_.inertance * stage.slope + s_.resistance};
    }
  }

private:
  Settings s_;
};

CHYLE_PLUGIN(registry) { registry.add<InertTube>("starter", "A tube whose fluid has inertia."); }
