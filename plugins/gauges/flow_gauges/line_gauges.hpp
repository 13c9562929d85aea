#pragma once

#include <fmt/format.h>

#include <chyle/gauge.hpp>
#include <chyle/sections.hpp>

#include "pressure_level.hpp"

namespace chyle {

inline std::vector<Gauge::Quantity> one_for_each(std::size_t lines, const Gauge::Quantity& like) {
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
      : Gauge(setup, one_for_each(settings.across.all.size() / 2, {"gap", "m", "Gap", true})),
        ends_(settings.across.all) {
    require_pairs(setup, "across", settings.across);
    follow_steps(setup);
    plot_together(setup.output(), "Gap");
  }

private:
  void measure(std::span<double> values) const override {
    const Vectors& position = model_.state.position;
    for (std::size_t n = 0; n < values.size(); ++n) {
      values[n] = (ends_[2 * n + 1].at(position) - ends_[2 * n].at(position)).norm();
    }
  }

  std::vector<Site> ends_;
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
        taps_(setup, 2),
        ends_{end_of(setup, "upstream", 0, settings.upstream),
              end_of(setup, "downstream", 1, settings.downstream)} {
    follow_steps(setup, Pressure::read);
    setup.output().plots = {{"Pressure drop", "Pressure", {"upstream", "downstream", "drop"}}};
  }

  void conclude(Results& results) const override {
    Gauge::conclude(results);
    const std::array seals{seal_round(model_, middle_of(ends_[0])),
                           seal_round(model_, middle_of(ends_[1]))};
    if (seals[0] != seals[1]) {
      const int n = seals[0] ? 0 : 1;
      results.warn(doubt_of_seal(model_, seals[n].value_or(0), middle_of(ends_[n]), {name_}));
    }
  }

private:
  struct End {
    Site first;
    Site last;
  };

  End end_of(Setup& setup, const char* setting, int n, const Sites& sites) const {
    if (sites.all.empty() || sites.all.size() > 2) {
      setup.reject(setting, fmt::format("needs one place, or the two ends of a line, but has {}.",
                                        sites.all.size()));
    }
    require_inside(setup, setting, sites);
    const Vector middle = (sites.all.front().place + sites.all.back().place) / 2;
    taps_.require_clear(setup, setting, n, middle);
    return {sites.all.front(), sites.all.back()};
  }

  [[nodiscard]] Vector middle_of(const End& end) const {
    return (end.first.at(model_.state.position) + end.last.at(model_.state.position)) / 2;
  }

  void measure(std::span<double> values) const override {
    for (const int n : {0, 1}) {
      const Vector middle = middle_of(ends_[n]);
      values[n] = taps_.read(n, middle).value_or(cubic_at(model_.state.pressure, middle));
    }
    values[2] = values[0] - values[1];
  }

  std::string name_;
  PressureTaps taps_;
  std::array<End, 2> ends_;
};

}  // namespace chyle
