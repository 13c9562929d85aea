#pragma once

#include <chyle/cycles.hpp>
#include <chyle/vessel_sections.hpp>

namespace chyle {

class DiameterGauges final : public Diagnostic {
public:
  struct Settings {
    Sites across;
    BeatSettings cycle;

    void declare(Schema& schema) {
      schema.add("across", across, "m",
                 "A pair of wall points in each chamber, such as vessel.gauges.");
      cycle.declare(schema);
    }
  };

  DiameterGauges(const Settings& settings, Setup& setup)
      : state_(setup.state()),
        schedule_(settings.cycle.schedule),
        gauges_(setup, "across", settings.across),
        cycles_(setup, settings.cycle, 2 * gauges_.size()) {
    Output& output = setup.output();
    const int count = gauges_.size();
    output.plots.push_back({"Diameter of each chamber", "Diameter",
                            add_numbered_columns(output, "diameter", count, "mm")});
    output.plots.push_back({"Pressure in each chamber", "Midline pressure",
                            add_numbered_columns(output, "pressure", count, "Pa")});
    if (schedule_ != nullptr) {
      output.plots.push_back(
          {"Contraction", "Activity", add_numbered_columns(output, "activity", count, "")});
      find_units(setup);
    }
    output.plots.push_back({"Pressure against diameter", "Midline pressure", output.plots[1].y,
                            "Diameter", output.plots[0].y});
    gauges_.label(output, "Chamber", true);
  }

  void evolve(double /*length*/) override {
    for (int g = 0; g < gauges_.size(); ++g) {
      cycles_.note_extreme(g, gauges_.width(g));
    }
  }

  void sample(Sample& sample) override {
    const int count = gauges_.size();
    for (int g = 0; g < count; ++g) {
      sample.row[g] = gauges_.width(g);
      sample.row[count + g] = gauges_.pressure(g);
    }
    if (schedule_ != nullptr) {
      for (int g = 0; g < count; ++g) {
        const auto [unit, units] = units_[g];
        activity_.resize(units);
        if (units > 0 && (g == 0 || units_[g - 1].among != units)) {
          schedule_->activity(state_.time, activity_);
        }
        sample.row[2 * count + g] = units > 0 ? activity_[unit] : 0;
      }
    }
    cycles_.add(sample.row);
  }

  void conclude(Results& results) const override {
    const int count = gauges_.size();
    const auto widest = [&](int cycle, int g) { return cycles_.of(Cycles::highest, cycle, g); };
    const auto narrowest = [&](int cycle, int g) { return cycles_.of(Cycles::lowest, cycle, g); };
    // As in experiments, the chamber is taken for a cylinder.
    const auto ejected = [&](int cycle, int g) {
      return 1 - std::pow(narrowest(cycle, g) / widest(cycle, g), 2);
    };
    cycles_.report(results, {"edd", "mm", "End-diastolic diameter"}, count, widest);
    cycles_.report(results, {"esd", "mm", "End-systolic diameter"}, count, narrowest);
    cycles_.report(results, {"ejection_fraction", "%", "Ejection fraction"}, count, ejected);
    cycles_.report(results, {"pressure", "Pa", "Mean midline pressure"}, count,
                   [&](int cycle, int g) { return cycles_.of(Cycles::mean, cycle, count + g); });
    cycles_.report(results,
                   {.name = "mean_ejection_fraction",
                    .unit = "%",
                    .label = "Mean ejection fraction",
                    .headline = true},
                   [&](int cycle) {
                     double sum = 0;
                     for (int g = 0; g < count; ++g) {
                       sum += ejected(cycle, g);
                     }
                     return sum / count;
                   });
  }

private:
  /// One of a schedule's units. Their timing depends on how many there are; with none, it is idle.
  struct Unit {
    int number = 0;
    int among = 0;
  };

  /// Each gauge shows the unit that drives its chamber. If no law says what it drives, the gauges
  /// are taken for the schedule's units.
  void find_units(Setup& setup) {
    std::vector<std::vector<std::vector<int>>> laws;
    for (const Member* law : setup.model().all(Kind::force)) {
      if (auto driven = law->as<ForceLaw>().driven_by(*schedule_); !driven.empty()) {
        laws.push_back(std::move(driven));
      }
    }
    for (int g = 0; g < gauges_.size(); ++g) {
      const Site& site = gauges_.end(g, 0);
      const bool numbered = site.parts > 1 && site.part == gauges_.end(g, 1).part;
      const Unit own = numbered ? Unit{site.part, site.parts} : Unit{g, gauges_.size()};
      Unit& found = units_.emplace_back(laws.empty() ? own : Unit{});
      for (const auto& driven : laws) {
        const int among = static_cast<int>(driven.size());
        if (among == own.among && !driven[own.number].empty() && among > 1) {
          found = own;
        }
      }
      // The points under a gauge say more than its number does.
      for (const auto& driven : laws) {
        const int among = static_cast<int>(driven.size());
        for (int unit = 0; unit < among; ++unit) {
          if (std::ranges::count(driven[unit], site.point) > 0 || (among == 1 && own.among == 1)) {
            found = {unit, among};
          }
        }
      }
    }
  }

  const State& state_;
  const Schedule* schedule_;
  VesselSections gauges_;
  Cycles cycles_;
  std::vector<Unit> units_;
  std::vector<double> activity_;
};

}  // namespace chyle
