#pragma once

#include <fmt/format.h>

#include <chyle/gauge.hpp>
#include <chyle/sections.hpp>

#include "point_bins.hpp"
#include "pressure_level.hpp"
#include "pressure_tap.hpp"

namespace chyle {

inline std::vector<Gauge::Quantity> one_for_each(const Sites& ends, const Gauge::Quantity& like) {
  const std::size_t lines = ends.all.size() / 2;
  std::vector<Gauge::Quantity> all;
  for (std::size_t line = 0; line < lines; ++line) {
    all.push_back(like.at_line(line, lines));
    all.back().headline = lines > 1 ? lines <= 3 : like.headline;
  }
  return all;
}

inline void plot_together(Output& output, const std::string& title) {
  Plot& plot = output.plots.emplace_back(Plot{title, title});
  for (const Column& column : output.columns) {
    plot.y.push_back(column.name);
  }
}

class Gap final : public Gauge {
public:
  struct Settings {
    Sites across;

    void declare(Schema& schema) { schema.add("across", across, "m", "The two ends of each gap."); }
  };

  Gap(const Settings& settings, Setup& setup)
      : Gauge(setup, one_for_each(settings.across, {"gap", "m", "Gap", true})),
        lines_(setup, "across", settings.across) {
    follow_steps(setup);
    plot_together(setup.output(), "Gap");
  }

private:
  void measure(std::span<double> values) const override {
    for (int line = 0; line < lines_.size(); ++line) {
      values[line] = lines_.width(line);
    }
  }

  Sections lines_;
};

class PressureDrop final : public Gauge {
public:
  struct Settings {
    Sites upstream;
    Sites downstream;

    void declare(Schema& schema) {
      schema.add("upstream", upstream, "m",
                 "A place, which may be on a rigid body; or two ends of a line, for its middle.");
      schema.add("downstream", downstream, "m", "Likewise.");
    }
  };

  PressureDrop(const Settings& settings, Setup& setup)
      : Gauge(setup, {{"upstream", "Pa", "Pressure upstream"},
                      {"downstream", "Pa", "Pressure downstream"},
                      {"drop", "Pa", "Pressure drop", true}}),
        name_(setup.name()),
        probe_(setup),
        ends_{end_of(setup, "upstream", settings.upstream),
              end_of(setup, "downstream", settings.downstream)} {
    follow_steps(setup, Pressure::read);
    setup.output().plots = {{"Pressure drop", "Pressure", {"upstream", "downstream", "drop"}}};
  }

  void conclude(Results& results) const override {
    Gauge::conclude(results);
    const std::array seals{seal_round(model_, middle_of(ends_[0])),
                           seal_round(model_, middle_of(ends_[1]))};
    if (seals[0] != seals[1]) {
      const int n = seals[0] != nullptr ? 0 : 1;
      results.warn(doubt_of_seal(model_, *seals[n], middle_of(ends_[n]), {name_}));
    }
  }

private:
  struct End {
    Site first;
    Site last;
    PressureTap tap;
  };

  End end_of(Setup& setup, const char* setting, const Sites& sites) const {
    if (sites.all.empty() || sites.all.size() > 2) {
      setup.reject(setting, fmt::format("needs one place, or the two ends of a line, but has {}.",
                                        sites.all.size()));
    }
    require_inside(setup, setting, sites);
    const Vector middle = (sites.all.front().place + sites.all.back().place) / 2;
    const PressureTap tap(model_, probe_);
    const auto reading = tap.read(middle);
    if (reading && std::isnan(*reading)) {
      setup.reject(setting, fmt::format("reads the pressure at {}, by a rigid wall, which takes "
                                        "about six cells of open fluid. Use a finer grid, or a "
                                        "place where the passage is wider.",
                                        model_.grid.in_words(middle)));
    }
    if (!reading && PointBins(model_).any_within(middle, std::sqrt(model_.grid.cell_area()))) {
      setup.reject(setting, fmt::format("reads the pressure at {}, on a thin wall, where it is a "
                                        "blend of the two sides'. Give a place further off, or a "
                                        "line across the flow. wall_stress reads each side.",
                                        model_.grid.in_words(middle)));
    }
    return {sites.all.front(), sites.all.back(), tap};
  }

  [[nodiscard]] Vector middle_of(const End& end) const {
    return (end.first.at(model_.state.position) + end.last.at(model_.state.position)) / 2;
  }

  void measure(std::span<double> values) const override {
    for (const int n : {0, 1}) {
      const Vector middle = middle_of(ends_[n]);
      values[n] = ends_[n].tap.read(middle).value_or(cubic_at(model_.state.pressure, middle));
    }
    values[2] = values[0] - values[1];
  }

  std::string name_;
  WallProbe probe_;
  std::array<End, 2> ends_;
};

}  // namespace chyle
