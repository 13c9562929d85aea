#pragma once

#include <fmt/format.h>

#include <chyle/sections.hpp>
#include <utility>

#include "gauges.hpp"

namespace chyle {

/// It reads its lines in every step, so its sums miss nothing between two samples.
class ScalarFlux final : public Gauge {
public:
  struct Settings : ScalarChoice {
    Sites across;

    void declare(Schema& schema) {
      ScalarChoice::declare(schema);
      schema.add("across", across, "m", "The two ends of each line.");
    }
  };

  ScalarFlux(const Settings& settings, Setup& setup)
      : Gauge(setup, quantities_of(*settings.scalar, settings.across.all.size() / 2)),
        scalar_(*settings.scalar),
        lines_(setup, "across", settings.across),
        sums_(setup.keep_numbers("sums", kept * lines_.size())) {
    const std::array titles{"Flux of {}", "Mean {} on each line", "How much {} has passed"};
    for (int kind = 0; kind < 3; ++kind) {
      Plot plot{fmt::format(fmt::runtime(titles[kind]), scalar_.name()),
                std::array{"Flux", "Mean", "Amount"}[kind]};
      for (int line = 0; line < lines_.size(); ++line) {
        plot.y.push_back(quantities()[kind * lines_.size() + line].name);
      }
      setup.output().plots.push_back(plot);
    }
    for (int line = 0; line < lines_.size(); ++line) {
      sums_[kept * line + last_flux] = flux(line);
      sums_[kept * line + peak] = lines_.mean(line, scalar_);
    }
  }

  void evolve(double length) override {
    const double time = model_.state.time;
    for (int line = 0; line < lines_.size(); ++line) {
      const std::span sums = std::span(sums_).subspan(kept * line);
      const double now = flux(line);
      const double amount = length * (now + std::exchange(sums[last_flux], now)) / 2;
      sums[passed] += amount;
      sums[timed] += amount * (time - length / 2);
      if (const double mean = lines_.mean(line, scalar_); mean > sums[peak]) {
        sums[peak] = mean;
        sums[peak_time] = time;
      }
    }
  }

  void conclude(Results& results) const override {
    Gauge::conclude(results);
    for (int line = 0; line < lines_.size(); ++line) {
      const std::span sums = std::span(sums_).subspan(kept * line);
      const auto add = [&](const Quantity& like, double value) {
        const auto [name, unit, label, headline] = like.at_line(line, lines_.size());
        results.add(name, value, unit, label).headline = headline;
      };
      add({"arrival", "s", "Mean arrival of what has passed"}, sums[timed] / sums[passed]);
      add({"peak", scalar_.unit(), "Highest mean " + scalar_.name()}, sums[peak]);
      add({"peak_time", "s", "Time of the highest mean"}, sums[peak_time]);
    }
  }

private:
  enum Sum : std::uint8_t { last_flux, passed, timed, peak, peak_time, kept };

  static std::vector<Quantity> quantities_of(const Scalar& scalar, std::size_t lines) {
    std::vector<Quantity> all;
    for (const Quantity& like :
         {Quantity{"flux", product_of(scalar.unit(), "m^3/s"), "Flux of " + scalar.name(),
                   lines <= 2},
          Quantity{"mean", scalar.unit(), "Mean " + scalar.name()},
          Quantity{"passed", product_of(scalar.unit(), "m^3"), "Amount that has passed"}}) {
      for (std::size_t line = 0; line < lines; ++line) {
        all.push_back(like.at_line(line, lines));
      }
    }
    return all;
  }

  [[nodiscard]] double flux(int line) const {
    return lines_.carried(line, &scalar_) + lines_.diffused(line, scalar_);
  }

  void measure(std::span<double> values) const override {
    const int count = lines_.size();
    for (int line = 0; line < count; ++line) {
      values[line] = flux(line);
      values[count + line] = lines_.mean(line, scalar_);
      values[2 * count + line] = sums_[kept * line + passed];
    }
  }

  const Scalar& scalar_;
  Sections lines_;
  std::vector<double>& sums_;  ///< Line by line.
};

/// The difference across an edge is the very flux that diffusion has there.
class EdgeTransfer final : public Gauge {
public:
  struct Settings : ScalarChoice {
    std::string edge;
    double length = 0;
    Deferred difference;
    double at = 0;

    void declare(Schema& schema) {
      ScalarChoice::declare(schema);
      schema.add("edge", edge, "Through which it diffuses in.")
          .one_of({"left", "right", "bottom", "top"});
      schema.add("length", length, "m", "The Nusselt number is flux * length / (D difference).")
          .positive();
      schema
          .add("difference", difference, "the scalar's unit",
               "By default, the edge's value at `at`, less the flow-weighted mean across the box.")
          .relation()
          .optional();
      schema.add("at", at, "m", "A place along the edge. By default, the flux is the edge's mean.")
          .optional();
    }
  };

  EdgeTransfer(const Settings& settings, Setup& setup)
      : Gauge(setup, {{"flux", product_of(settings.scalar->unit(), "m/s"), "Flux through the edge"},
                      {"nusselt", "", "Nusselt number", true}}),
        scalar_(*settings.scalar),
        side_(*std::ranges::find(box_sides, settings.edge, &BoxSide::name)),
        length_(settings.length),
        difference_(settings.difference.relation(scalar_.unit(), {})({})) {
    const Grid& grid = setup.grid();
    side_.end = grid.mirrored && side_.axis == 1 ? 0 : side_.end;
    if (grid.axis(side_.axis).periodic()) {
      setup.reject("edge", "is periodic.");
    }
    if (scalar_.diffusivity() == 0) {
      setup.reject("scalar", "has no diffusivity, so nothing passes an edge by diffusion.");
    }
    if (difference_ == 0 && (setup.has("difference") || !setup.has("at"))) {
      setup.reject("difference", "must be given, and not be 0; or else give `at` alone.");
    }
    const int faces = grid.axis(side_.along()).cells;
    shares_.resize(faces);
    for (int k = 0; k < faces && !setup.has("at"); ++k) {
      shares_[k] = grid.weight(side_, k);
    }
    if (setup.has("at")) {
      Vector place = grid.position(Location::centre, 0, 0);
      place[side_.along()] = settings.at;
      if (!grid.contains(place)) {
        setup.reject("at", "is beyond the edge's ends.");
      }
      const CellsAround cells(grid, place);
      for (const int n : {0, 1}) {
        shares_[cells.index[side_.along()][n]] += cells.weight[side_.along()][n];
      }
    }
    setup.output().plots = {{"Nusselt number", "Nusselt number", {"nusselt"}}};
  }

private:
  /// The edge's value at its k-th face, less the mean of what flows past there.
  [[nodiscard]] double excess(int k) const {
    const Grid& grid = model_.grid;
    const Field& value = scalar_.values();
    const Field& speed = model_.state.velocity[side_.along()];
    Vector sums = Vector::Zero();
    for (int n = 0; n < grid.axis(side_.axis).cells; ++n) {
      const int row = side_.axis == 0 ? k : side_.end == 0 ? n : grid.y.cells - 1 - n;
      sums += grid.weight(Location::centre, row) * (speed(side_, n, k) + speed(side_, n, k + 1)) *
              Vector(value(side_, n, k), 1);
    }
    return (value(side_, -1, k) + value(side_, 0, k)) / 2 - sums[0] / sums[1];
  }

  void measure(std::span<double> values) const override {
    const Field& value = scalar_.values();
    double slope = 0;
    double difference = 0;
    double total = 0;
    for (int k = 0; k < std::ssize(shares_); ++k) {
      if (shares_[k] > 0) {
        slope += shares_[k] * (value(side_, -1, k) - value(side_, 0, k));
        difference += shares_[k] * (difference_ != 0 ? difference_ : excess(k));
        total += shares_[k];
      }
    }
    slope /= model_.grid.axis(side_.axis).spacing;
    values[0] = scalar_.diffusivity() * slope / total;
    values[1] = slope * length_ / difference;
  }

  const Scalar& scalar_;
  BoxSide side_;
  double length_;
  double difference_;           ///< 0 for the local one.
  std::vector<double> shares_;  ///< Of each face.
};

}  // namespace chyle
