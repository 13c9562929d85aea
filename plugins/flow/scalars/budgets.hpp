#pragma once

#include "meters.hpp"
#include "wall_source.hpp"

namespace chyle {

[[nodiscard]] inline Ledger& ledger_of(const Setup& setup, const Scalar& scalar) {
  Solute* solute = as_solute(setup.model(), scalar);
  if (solute == nullptr) {
    setup.reject("scalar", "must be of the type `solute`, which alone counts what it moves.");
  }
  return solute->ledger();
}

/// What one source gives to a scalar, on both sides of its wall.
class BodyTransfer final : public Gauge {
public:
  struct Settings : ScalarChoice {
    std::string source;
    double length = 0;
    Deferred ambient;

    void declare(Schema& schema) {
      ScalarChoice::declare(schema);
      schema.add("source", source, "What gives to it, such as a `held_value` or a `secretion`.");
      schema
          .add("length", length, "m",
               "With `ambient`, the Nusselt number is flux * length / (D (surface - ambient)).")
          .positive()
          .optional();
      schema.add("ambient", ambient, "the scalar's unit", "The value far from the body.")
          .relation()
          .optional();
    }
  };

  BodyTransfer(const Settings& settings, Setup& setup)
      : BodyTransfer(settings, setup, source_of(settings, setup)) {}

  void evolve(double length) override {
    rates_.add_step(length);
    rates_.set(0, gift_.given);
    sums_.add_step(length, {gift_.given});
  }

private:
  BodyTransfer(const Settings& settings, Setup& setup, const Source& source)
      : Gauge(setup, quantities_of(settings, source)),
        scalar_(*settings.scalar),
        wall_(dynamic_cast<const WallSource*>(&source)),
        gift_(ledger_of(setup, scalar_).watch(source)),
        length_(settings.length),
        ambient_(settings.ambient.relation(scalar_.unit(), {})({})),
        rates_(setup, 1),
        sums_(setup, 1) {
    follow_steps(setup);
    Exchange first(setup.grid());
    source.add_exchange(scalar_, 0, first);
    if (wall_ != nullptr ? &wall_->scalar() != &scalar_ : first.cells().empty()) {
      setup.reject("source",
                   fmt::format("is '{}', which exchanges no {}. For what reservoirs bring, "
                               "use a `scalar_budget`.",
                               settings.source, scalar_.name()));
    }
    if (setup.has("length") != setup.has("ambient")) {
      setup.reject(setup.has("length") ? "length" : "ambient",
                   "gives a Nusselt number only with both `length` and `ambient`.");
    }
    if (length_ > 0 && (wall_ == nullptr || scalar_.diffusivity() == 0)) {
      setup.reject("length",
                   "is for a Nusselt number, which needs a scalar that diffuses, and a "
                   "`held_value` or a `secretion`.");
    }
    setup.output().plots = {
        {"Rate at which " + scalar_.name() + " is given", "Rate", {"rate"}},
        {"How much " + scalar_.name() + " has been given", "Amount", {"given"}}};
    if (length_ > 0) {
      setup.output().plots.push_back({"Nusselt number", "Nusselt number", {"nusselt"}});
    }
  }

  static const Source& source_of(const Settings& settings, const Setup& setup) {
    try {
      return setup.model().find(Kind::source, settings.source).as<Source>();
    } catch (const InputError& error) {
      setup.reject("source", error.what());
    }
  }

  static std::vector<Quantity> quantities_of(const Settings& settings, const Source& source) {
    const std::string& name = settings.scalar->name();
    const std::string& unit = settings.scalar->unit();
    std::vector<Quantity> all{
        {"rate", product_of(unit, "m^3/s"), "Rate at which " + name + " is given", true},
        {"given", product_of(unit, "m^3"), "Amount that has been given"}};
    if (dynamic_cast<const WallSource*>(&source) != nullptr) {
      all.push_back({"flux", product_of(unit, "m/s"), "Mean flux from the wall"});
      all.push_back({"surface", unit, "Mean " + name + " on the wall"});
      if (settings.length > 0) {
        all.push_back({"nusselt", "", "Nusselt number", true});
      }
    }
    return all;
  }

  void measure(std::span<double> values) const override {
    // A wall that is held at another value than the fluid's starts with no finite flux.
    values[0] = rates_.empty() ? NAN : rates_.now(0);
    values[1] = sums_[0];
    if (wall_ == nullptr) {
      return;
    }
    const auto [area, integral] = wall_->surface();
    values[2] = values[0] / area;
    values[3] = integral / area;
    if (length_ > 0) {
      const double difference = values[3] - ambient_;
      const bool level = std::abs(difference) <= 1e-12 * std::abs(ambient_);
      values[4] = level ? NAN : values[2] * length_ / (scalar_.diffusivity() * difference);
    }
  }

  const Scalar& scalar_;
  const WallSource* wall_;  ///< Null for a source of another type.
  const Ledger::Gift& gift_;
  double length_;
  double ambient_;
  StepRates rates_;
  RunningSums sums_;
};

/// How a solute's total has changed, and by what. Each cause is summed apart, so the imbalance
/// is a check on them all.
class ScalarBudget final : public Gauge {
public:
  using Settings = ScalarChoice;

  ScalarBudget(const Settings& settings, Setup& setup)
      : Gauge(setup, quantities_of(*settings.scalar)),
        scalar_(*settings.scalar),
        gains_(ledger_of(setup, scalar_).watch_box()),
        edges_(model_, scalar_, [this] { return std::span<const FaceShare>(faces_); }),
        first_(scalar_.total()),
        sums_(setup, 4) {
    const Grid& grid = setup.grid();
    for (BoxSide side : box_sides) {
      const bool image = grid.mirrors(side.axis) && side.end == 1;
      if (!grid.axis(side.axis).periodic() && !(image && grid.axisymmetric)) {
        side.end = image ? 0 : side.end;
        std::ranges::copy(faces_of_edge(grid, side), std::back_inserter(faces_));
      }
    }
    setup.output().plots = {{"Budget of " + scalar_.name(),
                             "Amount",
                             {"change", "edges", "sources", "ports", "reactions"}}};
  }

  void evolve(double length) override {
    sums_.add_step(length, {edges_.carried(length) + edges_.diffused(length), gains_.exchanged,
                            gains_.by_ports, gains_.reacted});
  }

private:
  static std::vector<Quantity> quantities_of(const Scalar& scalar) {
    const std::string unit = product_of(scalar.unit(), "m^3");
    return {{"change", unit, "Change in the total of " + scalar.name()},
            {"edges", unit, "Gained through the box's edges"},
            {"sources", unit, "Gained from walls and other sources"},
            {"ports", unit, "Gained through reservoirs"},
            {"reactions", unit, "Gained by reaction and decay"},
            {"imbalance", unit, "Change that none of these explains"}};
  }

  void measure(std::span<double> values) const override {
    values[0] = values[5] = scalar_.total() - first_;
    for (int cause = 0; cause < 4; ++cause) {
      values[1 + cause] = sums_[cause];
      values[5] -= sums_[cause];
    }
  }

  const Scalar& scalar_;
  const Ledger::Gains& gains_;
  std::vector<FaceShare> faces_;
  Passage edges_;
  double first_;  ///< The total at the start.
  RunningSums sums_;
};

}  // namespace chyle
