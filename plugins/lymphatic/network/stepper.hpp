#pragma once

#include <fmt/format.h>

#include <chyle/circuit.hpp>
#include <chyle/setup.hpp>

namespace chyle {

class Lumped final : public Stepper {
public:
  struct Settings {
    double tolerance = 1e-4;

    void declare(Schema& schema) {
      schema
          .add("tolerance", tolerance,
               "The relative error in any volume that an automatic step may make.")
          .positive()
          .at_most(0.01)
          .optional();
    }
  };

  Lumped(Settings settings, Setup& setup) : tolerance_(settings.tolerance), model_(setup.model()) {
    if (!setup.grid().empty()) {
      setup.reject("type",
                   "is for a config with no [domain]. Any other stepper takes a network along with "
                   "its fluid.");
    }
  }

  void advance(const Step& step) override {
    error_ = model_.circuit != nullptr ? model_.circuit->advance(step, tolerance_) : 0;
  }

  /// An automatic step is taken again, and this warning is rolled back with it. A fixed one stands.
  void evolve(double length) override {
    const double error = error_ * tolerance_;
    if (error > 0.01 && std::isfinite(error) && !model_.state.has_warned("long_step", "time")) {
      model_.state.warn(
          {"long_step", "time",
           fmt::format("One step of {:.2g} s made an error of about {:.2g}% in the network.",
                       length, 100 * error),
           R"(Use a shorter step, or time.step = "auto".)"});
    }
  }

  [[nodiscard]] std::optional<double> error() const override { return error_; }

private:
  double tolerance_;
  Model& model_;
  double error_ = 0;
};

}  // namespace chyle
