#pragma once

#include <fmt/format.h>

#include <chyle/cycles.hpp>
#include <numeric>

#include "beat_log.hpp"
#include "chamber_reader.hpp"

namespace chyle {

class DiameterMap final : public Diagnostic {
public:
  struct Settings {
    Region on;
    std::vector<std::string> chambers;
    int places = 48;

    void declare(Schema& schema) {
      schema.add("on", on, "The wall, on both sides of the midline, such as vessel.chambers.")
          .optional();
      schema.add("chambers", chambers, "Or the chambers of a chain, by their part's name.")
          .optional();
      schema.add("places", places, "How many it reads, at most, evenly along x.")
          .at_least(2)
          .at_most(1000)
          .optional();
    }
  };

  DiameterMap(const Settings& settings, Setup& setup)
      : state_(setup.state()),
        reader_(setup, "on", lines_along(settings, setup), settings.chambers, settings.places) {
    if (reader_.size() == 0) {
      setup.reject("on", "or `chambers` is needed.");
    }
    Plot plot{"Diameter over place and time", "Diameter",
              add_numbered_columns(setup.output(), "diameter", reader_.size(), "mm")};
    plot.style = reader_.size() > 1 ? Plot::Style::map : Plot::Style::lines;
    for (int k = 0; k < reader_.size(); ++k) {
      if (k > 0 && reader_.place(k) <= reader_.place(k - 1)) {
        setup.reject("chambers",
                     "must follow each other along one path. In a tree, name those of one path.");
      }
      plot.places.push_back(reader_.place(k));
      logs_.emplace_back(setup.keep_numbers(fmt::format("trace_{}", k)),
                         setup.keep_numbers(fmt::format("beats_{}", k)), 0.005);
    }
    setup.output().plots = {plot};
  }

  void sample(Sample& sample) override {
    for (int k = 0; k < reader_.size(); ++k) {
      sample.row[k] = reader_.diameter(k);
      logs_[k].add({state_.time, sample.row[k], NAN});
    }
  }

  /// The slope of the place against the time at which the last whole beat was half way down, on the
  /// longer side of where it began.
  void conclude(Results& results) const override {
    std::vector<double> places(logs_.size());
    for (int k = 0; k < reader_.size(); ++k) {
      places[k] = reader_.place(k);
    }
    results.add("places", places, "mm", "Where each column is");
    const std::vector<Arrival> arrivals = last_wave();
    Result& speed = results.add("conduction_speed", NAN, "mm/s", "Speed of conduction, downstream");
    if (arrivals.size() < 3) {
      speed.text = "none: under three places have a whole beat";
      return;
    }
    const auto first =
        std::ranges::min_element(arrivals, {}, [](const Arrival& at) { return at.y(); });
    const std::span wave = first - arrivals.begin() > arrivals.end() - first - 1
                               ? std::span(arrivals.begin(), first + 1)
                               : std::span(first, arrivals.end());
    const Arrival mean =
        std::accumulate(wave.begin(), wave.end(), Arrival(0, 0)) / static_cast<double>(wave.size());
    Eigen::Matrix2d sums = Eigen::Matrix2d::Zero();
    for (const Arrival& at : wave) {
      sums += (at - mean) * (at - mean).transpose();
    }
    const double took = std::abs(wave.back().y() - wave.front().y());
    if (const std::vector<TracePoint> points = logs_[0].points();
        took < points[2].time - points[1].time) {
      speed.text = "none: it reaches all places between two samples";
    } else if (sums(0, 1) * sums(0, 1) > 0.8 * sums(0, 0) * sums(1, 1)) {
      speed.values[0] = sums(0, 0) / sums(0, 1);
      speed.headline = true;
    } else {
      speed.text = "none: the contraction does not travel at one speed";
    }
  }

private:
  using Arrival = Eigen::Vector2d;  ///< A place and a time.

  [[nodiscard]] static Sites lines_along(const Settings& settings, const Setup& setup) {
    Sites ends;
    const Points& points = setup.points();
    std::array<std::vector<int>, 2> sides;
    for (const int k : settings.on) {
      const Vector cells = setup.grid().in_cells(points.start(k) - setup.grid().middle());
      if (cells.tail<dimensions - 2>().norm() < 0.01) {  // in 3D, those level with the axis in z
        sides[points.start(k).y() > setup.grid().middle().y() ? 1 : 0].push_back(k);
      }
    }
    if (setup.has("on") && (sides[0].empty() || sides[1].empty())) {
      setup.reject("on", "needs a wall on each side of the midline.");
    }
    const auto x = [&](int k) { return points.start(k).x(); };
    for (int n = 0; n < settings.places && setup.has("on"); ++n) {
      const auto [first, last] = std::ranges::minmax(sides[0], {}, x);
      const double place = std::lerp(x(first), x(last), (n + 0.5) / settings.places);
      const int low = std::ranges::min(sides[0], {}, [&](int k) { return std::abs(x(k) - place); });
      const int high =
          std::ranges::min(sides[1], {}, [&](int k) { return std::abs(x(k) - x(low)); });
      if (ends.all.empty() || x(low) > ends.all[ends.all.size() - 2].place.x()) {
        ends.all.insert(ends.all.end(), {{low, points.start(low)}, {high, points.start(high)}});
      }
    }
    return ends;
  }

  /// Places and times. Those that contract by under half as much as the most are left out.
  [[nodiscard]] std::vector<Arrival> last_wave() const {
    std::vector<std::vector<Beat>> beats;
    double deepest = 0;
    const auto depth = [](const std::vector<Beat>& all) {
      return all.empty() ? 0 : 1 - all.back().esd / all.back().edd;
    };
    for (const BeatLog& log : logs_) {
      deepest = std::max(deepest, depth(beats.emplace_back(log.whole())));
    }
    std::vector<Arrival> arrivals;
    for (int k = 0; k < reader_.size(); ++k) {
      if (!(depth(beats[k]) > deepest / 2)) {
        continue;
      }
      // Beats are a period apart, so the one that is nearest to its neighbour's is found by that.
      const Beat& last = beats[k].back();
      const double neighbour = arrivals.empty() ? last.half_time : arrivals.back().y();
      arrivals.emplace_back(
          reader_.place(k),
          last.half_time - last.period * std::round((last.half_time - neighbour) / last.period));
    }
    return arrivals;
  }

  const State& state_;
  ChamberReader reader_;
  std::vector<BeatLog> logs_;
};

}  // namespace chyle
