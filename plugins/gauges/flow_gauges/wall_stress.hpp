#pragma once

#include <fmt/format.h>

#include <chyle/curve_gauge.hpp>
#include <chyle/gauge.hpp>
#include <utility>

#include "wall.hpp"

namespace chyle {

class WallStress final : public Gauge, public CurveGauge {
public:
  struct Settings : Wall::Settings {
    Places at;
    double from = 0;

    void declare(Schema& schema) {
      Wall::Settings::declare(schema);
      schema.add("at", at, "m", "Places on the wall that get columns of their own.").optional();
      schema.add("from", from, "s", "When the time means begin.").at_least(0).optional();
    }
  };

  WallStress(const Settings& settings, Setup& setup)
      : WallStress(settings, setup, Wall::of(settings, setup)) {}

  void sample(Sample& sample) override {
    Gauge::sample(sample);
    add_to_means();
  }

  void read(std::span<double> row) override {
    Gauge::read(row);
    add_to_means();
  }

  void conclude(Results& results) const override {
    Gauge::conclude(results);
    const std::vector<Wall::Reading>& readings = readings_;
    for (const auto& [side, prefix, words] : sides_) {
      std::array<double, entries> totals{};
      double length = 0;
      for (std::size_t n = 0; n < readings.size(); ++n) {
        length += readings[n].length;
        for (const Entry entry : {duration, magnitudes, pressures}) {
          totals[entry] += readings[n].length * record(n, side)[entry];
        }
      }
      const double window = last_time_ - from_;
      const double share = window > 0 ? totals[duration] / (length * window) : NAN;
      const auto add = [&](const std::string& name, Entry entry, const std::string& label) {
        results.add(name, totals[entry] / totals[duration], "Pa", label).text =
            totals[duration] > 0 ? ""
            : window > 0         ? "none: no room for the probe"
                                 : "none: the run ends before `from`";
      };
      add(prefix + "time_mean_shear", magnitudes, "Time mean of the wall shear stress" + words);
      add(prefix + "time_mean_pressure", pressures, "Time mean of the wall pressure" + words);
      results.add(prefix + "measured", share, "%", "Share of the wall that was measured" + words);
      if (share > 0 && share < 0.5) {
        results.warn({.code = "wall_not_measured",
                      .what = fmt::format(
                          "The stress was read on only {:.0f}% of the wall{}. Elsewhere another "
                          "wall lay within about six cells, so the means leave those parts out.",
                          100 * share, words),
                      .advice = "Use a finer grid.",
                      .doubts = {name_}});
      }
    }
  }

  [[nodiscard]] std::vector<CurveValues> curve_values() const override {
    const std::vector<Wall::Reading> readings = wall_.read();
    CurveValues curve;
    for (const Wall::Station& station : wall_.stations()) {
      if (station.point < 0) {
        curve.line.push_back(station.place);
      } else {
        curve.points.push_back(station.point);
      }
    }
    for (const auto& wet : sides_) {
      const auto array = [&](const char* name) -> std::vector<double>& {
        return curve.arrays[fmt::format("{}_{}", name, Wall::side_names[wet.side])];
      };
      const std::array arrays{&array("shear"), &array("pressure"), &array("mean_shear"),
                              &array("mean_abs_shear"), &array("mean_pressure")};
      for (std::size_t n = 0; n < readings.size(); ++n) {
        const double* sums = record(n, wet.side);
        arrays[0]->push_back(readings[n].shear[wet.side]);
        arrays[1]->push_back(readings[n].pressure[wet.side]);
        arrays[2]->push_back(sums[shears] / sums[duration]);
        arrays[3]->push_back(sums[magnitudes] / sums[duration]);
        arrays[4]->push_back(sums[pressures] / sums[duration]);
      }
    }
    return {curve};
  }

private:
  /// What is kept for each side of each station: the last sample, and integrals over time.
  enum Entry : std::uint8_t {
    last_shear,
    last_pressure,
    duration,
    shears,
    magnitudes,
    pressures,
    entries
  };

  /// A side with fluid on it. If there is only one, names do not tell which.
  struct WetSide {
    int side;
    std::string prefix;
    std::string words;
  };

  WallStress(const Settings& settings, Setup& setup, Wall wall)
      : Gauge(setup, quantities_of(wet_sides(wall, settings), settings.at.size())),
        name_(setup.name()),
        sides_(wet_sides(wall, settings)),
        wall_(std::move(wall)),
        from_(settings.from),
        last_time_(setup.keep_numbers("last_time", 1)[0]),
        records_(setup.keep("records",
                            std::vector<double>(wall_.stations().size() * Wall::sides * entries))) {
    follow_steps(setup, Pressure::read);
    setup.output().readings.wanted = true;
    setup.output().readings.from = from_;
    const auto& stations = wall_.stations();
    for (const Vector& place : settings.at) {
      const auto distance = [&](const auto& station) { return (station.place - place).norm(); };
      const auto nearest = std::ranges::min_element(stations, {}, distance);
      if (distance(*nearest) > 3 * std::pow(model_.grid.cell_size(), 1.0 / dimensions)) {
        setup.reject(
            "at", fmt::format("has {}, which is not on the wall. The nearest place that is, is {}.",
                              model_.grid.in_words(place), model_.grid.in_words(nearest->place)));
      }
      picked_.push_back(nearest - stations.begin());
    }
    auto& plots = setup.output().plots;
    plots = {{"Wall shear stress", "Shear stress"}, {"Wall pressure", "Pressure"}};
    for (const Quantity& quantity : quantities()) {
      plots[quantity.name.find("shear") == std::string::npos ? 1 : 0].y.push_back(quantity.name);
    }
  }

  static std::vector<WetSide> wet_sides(const Wall& wall, const Settings& settings) {
    std::vector<WetSide> sides;
    for (const int side : {0, 1}) {
      sides.push_back({side, Wall::side_names[side] + std::string("_"), settings.words_for(side)});
    }
    std::erase_if(sides, [&](const WetSide& wet) { return !wall.wet(wet.side); });
    if (sides.size() == 1) {
      sides[0].prefix = sides[0].words = "";
    }
    return sides;
  }

  static std::vector<Quantity> quantities_of(const std::vector<WetSide>& sides,
                                             std::size_t places) {
    std::vector<Quantity> all;
    for (const auto& [side, prefix, words] : sides) {
      all.push_back({prefix + "shear", "Pa", "Wall shear stress" + words, true});
      all.push_back({prefix + "peak_shear", "Pa", "Largest wall shear stress" + words});
      all.push_back({prefix + "pressure", "Pa", "Wall pressure" + words});
      for (std::size_t n = 1; n <= places; ++n) {
        all.push_back({fmt::format("{}shear_{}", prefix, n), "Pa",
                       fmt::format("Wall shear stress at place {}{}", n, words)});
        all.push_back({fmt::format("{}pressure_{}", prefix, n), "Pa",
                       fmt::format("Wall pressure at place {}{}", n, words)});
      }
    }
    return all;
  }

  /// The whole wall's shear is the mean of its magnitude; that at a place has its sign.
  /// Of what measure() has just read.
  void add_to_means() {
    const std::vector<Wall::Reading>& readings = readings_;
    const double now = model_.state.time;
    const double elapsed = std::max(0.0, now - std::max(from_, std::exchange(last_time_, now)));
    for (std::size_t n = 0; n < readings.size(); ++n) {
      for (int side = 0; side < Wall::sides; ++side) {
        double* sums = record(n, side);
        const double shear = readings[n].shear[side];
        const double pressure = readings[n].pressure[side];
        if (std::isfinite(shear + sums[last_shear])) {
          sums[duration] += elapsed;
          sums[shears] += elapsed * (shear + sums[last_shear]) / 2;
          sums[magnitudes] += elapsed * (std::abs(shear) + std::abs(sums[last_shear])) / 2;
          sums[pressures] += elapsed * (pressure + sums[last_pressure]) / 2;
        }
        sums[last_shear] = shear;
        sums[last_pressure] = pressure;
      }
    }
  }

  void measure(std::span<double> values) const override {
    const std::vector<Wall::Reading>& readings = readings_ = wall_.read();
    auto value = values.begin();
    for (const WetSide& wet : sides_) {
      double length = 0;
      double shear = 0;
      double peak = NAN;
      double pressure = 0;
      for (const Wall::Reading& reading : readings) {
        if (std::isfinite(reading.shear[wet.side])) {
          length += reading.length;
          shear += reading.length * std::abs(reading.shear[wet.side]);
          peak = std::fmax(peak, std::abs(reading.shear[wet.side]));
          pressure += reading.length * reading.pressure[wet.side];
        }
      }
      *value++ = shear / length;
      *value++ = peak;
      *value++ = pressure / length;
      for (const std::size_t n : picked_) {
        *value++ = readings[n].shear[wet.side];
        *value++ = readings[n].pressure[wet.side];
      }
    }
  }

  [[nodiscard]] double* record(std::size_t station, int side) const {
    return &records_[(station * Wall::sides + side) * entries];
  }

  std::string name_;
  std::vector<WetSide> sides_;
  Wall wall_;
  std::vector<std::size_t> picked_;              ///< The stations of `at`.
  mutable std::vector<Wall::Reading> readings_;  ///< As measure() last found them.
  double from_;
  double& last_time_;
  std::vector<double>& records_;
};

}  // namespace chyle
