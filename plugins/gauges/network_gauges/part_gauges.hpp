#pragma once

#include <chyle/circuit.hpp>
#include <chyle/cycles.hpp>
#include <chyle/sections.hpp>

namespace chyle {

class PartGauges final : public Diagnostic {
public:
  struct Settings {
    std::vector<std::string> at;
    std::string unit = "µL/hr";
    BeatSettings cycle;

    void declare(Schema& schema) {
      schema.add("at", at, "Elements by their names, or all those of a part by its name.");
      schema.add("unit", unit, "Of the flows.").one_of(flow_units()).optional();
      cycle.declare(schema);
    }
  };

  PartGauges(const Settings& settings, Setup& setup)
      : circuit_(circuit_of(setup, "at")),
        elements_(elements_named(setup, "at", settings.at)),
        count_(static_cast<int>(elements_.size())),
        unit_(settings.unit),
        values_(kept * elements_.size()),
        cycles_(setup, settings.cycle, kept * count_) {
    if (count_ > most) {
      setup.reject("at", "names " + std::to_string(count_) + " elements, past the limit of " +
                             std::to_string(most) + " in one gauge.");
    }
    const auto all_have = [&](auto quantity) {
      return std::ranges::none_of(elements_,
                                  [&](int e) { return std::isnan((circuit_.*quantity)(e)); });
    };
    add_columns(setup.output(), "flow", "Flow", unit_, &Circuit::flow);
    add_columns(setup.output(), "pressure", "Pressure", "Pa", &Circuit::pressure);
    if (all_have(&Circuit::diameter)) {
      add_columns(setup.output(), "diameter", "Diameter", "mm", &Circuit::diameter);
    } else if (all_have(&Circuit::volume)) {
      add_columns(setup.output(), "volume", "Volume", volume_unit(unit_), &Circuit::volume);
      first_volume_ = total_volume();
    }
    setup.output().readings.offered = true;
  }

  void evolve(double /*length*/) override { cycles_.add_step(measure()); }

  void sample(Sample& sample) override {
    read(sample.row);
    cycles_.add(measure());
  }

  void read(std::span<double> row) override {
    for (std::size_t column = 0; column < row.size(); ++column) {
      row[column] = (circuit_.*quantities_[column / count_].read)(elements_[column % count_]);
    }
  }

  void conclude(Results& results) const override {
    const auto of_each = [&](const auto& quantity) {
      std::vector<double> values;
      std::ranges::transform(elements_, std::back_inserter(values),
                             [&](int e) { return (circuit_.*quantity)(e); });
      return values;
    };
    const auto add = [&](const Quantity& like) -> Result& {
      const std::vector<double> values = of_each(like.read);
      return count_ == 1 ? results.add(like.name, values[0], like.unit, like.label)
                         : results.add(like.name, values, like.unit, like.label);
    };
    for (Quantity quantity : quantities_) {
      quantity.label += ", at the end";
      add(quantity).headline = !cycles_.active() && count_ == 1;
    }
    add({"passed", "Volume that has passed", volume_unit(unit_), &Circuit::passed});
    const auto [gained, entered] = circuit_.gained_and_entered();
    results.add("imbalance", gained - entered, volume_unit(unit_),
                "Volume that the whole network gained from nowhere");
    if (first_volume_ > 0) {
      results.add("swelling", total_volume() / first_volume_ - 1, "%", "Swelling since the start")
          .headline = true;
    }
    const auto flow = [&](int cycle, int k) {
      return cycles_.of(Cycles::change, cycle, kept * k + passed) / cycles_.length(cycle);
    };
    cycles_.report(
        results, {.name = "cmfr", .unit = unit_, .label = "Cycle-mean flow rate", .headline = true},
        [&](int cycle) {
          double sum = 0;
          for (int k = 0; k < count_; ++k) {
            sum += flow(cycle, k);
          }
          return sum / count_;
        });
    cycles_.report(results, {"mean_flow", unit_, "Mean flow through each"}, count_, flow);
    cycles_.report(
        results, {"mean_pressure", "Pa", "Mean pressure in each"}, count_,
        [&](int cycle, int k) { return cycles_.of(Cycles::mean, cycle, kept * k + pressure); });
  }

private:
  static constexpr int most = 1000;
  enum Kept : std::uint8_t { passed, pressure, kept };

  struct Quantity {
    std::string name;
    std::string label;
    std::string unit;
    double (Circuit::*read)(int) const;
  };

  void add_columns(Output& output, const std::string& name, const std::string& label,
                   const std::string& unit, double (Circuit::*read)(int) const) {
    quantities_.push_back({name, label, unit, read});
    if (count_ == 1) {
      output.columns.push_back({name, unit});
    }
    const std::string title =
        count_ == 1 ? label + " at " + circuit_.elements()[elements_[0]].name : label;
    output.plots.push_back(
        {title, label,
         count_ == 1 ? std::vector{name} : add_numbered_columns(output, name, count_, unit)});
  }

  [[nodiscard]] double total_volume() const {
    double sum = 0;
    for (const int e : elements_) {
      sum += circuit_.volume(e);
    }
    return sum;
  }

  std::span<const double> measure() {
    for (int k = 0; k < count_ && cycles_.active(); ++k) {
      values_[kept * k + passed] = circuit_.passed(elements_[k]);
      values_[kept * k + pressure] = circuit_.pressure(elements_[k]);
    }
    return values_;
  }

  const Circuit& circuit_;
  std::vector<int> elements_;
  int count_;
  std::string unit_;
  std::vector<Quantity> quantities_;
  double first_volume_ = 0;
  std::vector<double> values_;
  Cycles cycles_;
};

}  // namespace chyle
