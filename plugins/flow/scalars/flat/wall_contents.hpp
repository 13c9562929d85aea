#pragma once

#include "meters.hpp"

namespace chyle {

/// What the wall of a solute holds of it.
class WallContents final : public Gauge {
public:
  using Settings = ScalarChoice;

  WallContents(const Settings& settings, Setup& setup)
      : Gauge(setup,
              {{"mean", settings.scalar->unit(),
                "Mean " + settings.scalar->name() + " inside the wall", true},
               {"inside", product_of(settings.scalar->unit(), "m^3"), "Amount inside the wall"},
               {"escaped", product_of(settings.scalar->unit(), "m^3"),
                "Amount that has left through it"}}) {
    const Solute* solute = as_solute(setup.model(), *settings.scalar);
    compartments_ = solute != nullptr ? solute->compartments() : nullptr;
    if (compartments_ == nullptr) {
      setup.reject("scalar", "must be a `solute` that has a `wall`.");
    }
    follow_steps(setup);
    setup.output().plots = {
        {"Mean " + settings.scalar->name() + " inside the wall", settings.scalar->name(), {"mean"}},
        {"What the wall holds of " + settings.scalar->name(), "Amount", {"inside", "escaped"}}};
  }

private:
  void measure(std::span<double> values) const override {
    const auto [volume, amount, escaped] = compartments_->inside();
    std::ranges::copy(std::array{amount / volume, amount, escaped}, values.begin());
  }

  const Compartments* compartments_ = nullptr;
};

}  // namespace chyle
