#pragma once

#include <fmt/format.h>

#include <chyle/sections.hpp>
#include <numeric>
#include <utility>

#include "gauges.hpp"
#include "solute.hpp"
#include "step_rates.hpp"

namespace chyle {

/// The faces of a side of the whole box, for what enters there. In a round box, the bottom and the
/// top are one surface.
[[nodiscard]] inline std::vector<FaceShare> faces_of_edge(const Grid& grid, BoxSide side) {
  const int copies = grid.axisymmetric ? grid.copies() : copies_of(grid, side);
  std::vector<FaceShare> faces;
  layer_beside(grid, side, faces_across(side.axis)).for_each([&](const Index& at) {
    faces.push_back(FaceShare::of(side.axis, at, -1.0 * side.outward() * copies));
  });
  return faces;
}

/// What passes some faces in a step: the amounts that a solute's scheme moved. A scalar of another
/// type keeps no ledger, so for that they are estimates.
class Passage {
public:
  Passage(const Model& model, const Scalar& scalar, Ledger::Locate locate)
      : state_(model.state), scalar_(scalar), locate_(std::move(locate)) {
    if (Solute* solute = as_solute(model, scalar)) {
      cut_ = &solute->ledger().watch(locate_);
    }
  }

  [[nodiscard]] double carried(double length) const {
    return cut_ != nullptr ? cut_->carried : length * carrying();
  }
  [[nodiscard]] double diffused(double length) const {
    return cut_ != nullptr ? cut_->diffused : length * diffusing();
  }

  /// Rates by the present values, for when no step has been taken.
  [[nodiscard]] double carrying() const {
    return carried_through(locate_(), state_.velocity, &scalar_);
  }
  [[nodiscard]] double diffusing() const { return diffused_through(locate_(), scalar_); }

private:
  const State& state_;
  const Scalar& scalar_;
  Ledger::Locate locate_;
  const Ledger::Cut* cut_ = nullptr;
};

/// It reads its lines in every step, so its sums miss nothing between two samples.
class ScalarFlux final : public Gauge {
public:
  struct Settings : ScalarChoice {
    Sections::Settings sections;

    void declare(Schema& schema) {
      ScalarChoice::declare(schema);
      sections.declare(schema);
    }
  };

  ScalarFlux(const Settings& settings, Setup& setup)
      : Gauge(setup, quantities_of(*settings.scalar, settings.sections.size())),
        scalar_(*settings.scalar),
        lines_(setup, settings.sections),
        sums_(setup.keep_numbers("sums", kept * lines_.size())),
        rates_(setup, lines_.size()) {
    follow_steps(setup);
    const std::array titles{"Flux of {}", "Mean {} on each {}", "How much {} has passed"};
    for (int kind = 0; kind < 3; ++kind) {
      Plot plot{fmt::format(fmt::runtime(titles[kind]), scalar_.name(), Sections::noun),
                std::array{"Flux", "Mean", "Amount"}[kind]};
      for (int line = 0; line < lines_.size(); ++line) {
        plot.y.push_back(quantities()[kind * lines_.size() + line].name);
      }
      setup.output().plots.push_back(plot);
    }
    for (int line = 0; line < lines_.size(); ++line) {
      passages_.emplace_back(model_, scalar_, [this, line] { return lines_.faces(line); });
      sums_[kept * line + peak] = lines_.mean(line, scalar_);
    }
  }

  void evolve(double length) override {
    const double time = model_.state.time;
    rates_.add_step(length);
    for (int line = 0; line < lines_.size(); ++line) {
      const std::span sums = std::span(sums_).subspan(kept * line);
      const double amount = passages_[line].carried(length) + passages_[line].diffused(length);
      rates_.set(line, amount);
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
  /// The first keeps the layout of older checkpoints.
  enum Sum : std::uint8_t { unused, passed, timed, peak, peak_time, kept };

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
    return rates_.empty() ? passages_[line].carrying() + passages_[line].diffusing()
                          : rates_.now(line);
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
  StepRates rates_;
  std::vector<Passage> passages_;
};

/// What diffuses in through an edge, over the whole of it or at one place.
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
          .one_of(names_of(box_sides, &BoxSide::name));
      schema.add("length", length, "m", "The Nusselt number is flux * length / (D difference).")
          .positive();
      schema
          .add("difference", difference, "the scalar's unit",
               "By default, the edge's value at `at`, less the flow-weighted mean across the box.")
          .relation()
          .optional();
      schema
          .add("at", at, "m",
               "A place along the edge, or in 3D along its first axis. By default, the flux is the "
               "edge's mean.")
          .optional();
    }
  };

  EdgeTransfer(const Settings& settings, Setup& setup)
      : Gauge(setup, {{"flux", product_of(settings.scalar->unit(), "m/s"), "Flux through the edge"},
                      {"nusselt", "", "Nusselt number", true}}),
        scalar_(*settings.scalar),
        side_(*std::ranges::find(box_sides, settings.edge, &BoxSide::name)),
        length_(settings.length),
        difference_(settings.difference.relation(scalar_.unit(), {})({})),
        whole_(model_, scalar_, [this] { return std::span<const FaceShare>(edge_); }),
        local_(model_, scalar_, [this] { return std::span<const FaceShare>(mean_); }),
        rates_(setup, 1),
        sums_(setup, 2) {
    follow_steps(setup);
    const Grid& grid = setup.grid();
    side_.end = grid.mirrors(side_.axis) ? 0 : side_.end;
    if (grid.axis(side_.axis).periodic()) {
      setup.reject("edge", "is periodic.");
    }
    if (scalar_.diffusivity() == 0) {
      setup.reject("scalar", "has no diffusivity, so nothing passes an edge by diffusion.");
    }
    if (difference_ == 0 && (setup.has("difference") || !setup.has("at"))) {
      setup.reject("difference", "must be given, and not be 0; or else give `at` alone.");
    }
    const int faces = grid.axis(along_).cells;
    shares_.resize(faces);
    for (int k = 0; k < faces && !setup.has("at"); ++k) {
      shares_[k] = grid.weight(side_, k);
    }
    if (setup.has("at")) {
      Vector place = grid.place(Location::centre, {});
      place[along_] = settings.at;
      if (!grid.contains(place)) {
        setup.reject("at", "is beyond the edge's ends.");
      }
      const CellsAround cells(grid, place);
      for (const int n : {0, 1}) {
        shares_[cells.index[along_][n]] += cells.weight[along_][n];
      }
    }
    const double total = std::reduce(shares_.begin(), shares_.end());
    edge_ = faces_of_edge(grid, side_);
    for (double& share : shares_) {
      share /= total;
    }
    const double abreast = static_cast<double>(edge_.size()) / faces;
    for (FaceShare face : edge_) {
      if (const double share = shares_[face.index()[along_]]; share > 0) {
        face.share = -side_.outward() * share / abreast / face.area(grid);
        mean_.push_back(face);
      }
    }
    setup.output().plots = {{"Nusselt number", "Nusselt number", {"nusselt"}}};
  }

  void evolve(double length) override {
    rates_.add_step(length);
    rates_.set(0, local_.diffused(length));
    sums_.add_step(length, {whole_.diffused(length), whole_.carried(length)});
  }

  void conclude(Results& results) const override {
    Gauge::conclude(results);
    const std::string unit = product_of(scalar_.unit(), "m^3");
    results.add("diffused", sums_[diffused], unit,
                "Amount that has diffused in through the whole edge");
    results.add("passed", sums_[diffused] + sums_[carried], unit,
                "Amount that has entered, with the flow too");
  }

private:
  /// The edge's value at its k-th station, less the mean of what flows past there.
  [[nodiscard]] double excess(int k) const {
    const Grid& grid = model_.grid;
    const Field& value = scalar_.values();
    const Field& speed = model_.state.velocity[along_];
    double carried = 0;
    double flow = 0;
    all_cells(grid).with(along_, {k, k + 1}).for_each([&](const Index& at) {
      const double own =
          grid.weight_at(Location::centre, at) * (speed[at] + speed[shifted(at, along_, 1)]);
      carried += own * value[at];
      flow += own;
    });
    const IndexBlock station = layer_beside(grid, side_).with(along_, {k, k + 1});
    double on_edge = 0;
    station.for_each([&](const Index& at) {
      on_edge += (value[shifted(at, side_.axis, side_.outward())] + value[at]) / 2;
    });
    return on_edge / static_cast<double>(station.count()) - carried / flow;
  }

  void measure(std::span<double> values) const override {
    double difference = difference_;
    for (int k = 0; k < std::ssize(shares_) && difference_ == 0; ++k) {
      difference += shares_[k] > 0 ? shares_[k] * excess(k) : 0;
    }
    values[0] = rates_.empty() ? local_.diffusing() : rates_.now(0);
    values[1] = values[0] * length_ / (scalar_.diffusivity() * difference);
  }

  const Scalar& scalar_;
  BoxSide side_;
  int along_ = axes_along(side_).front();
  double length_;
  double difference_;           ///< 0 for the local one.
  std::vector<double> shares_;  ///< Of each station along it.
  std::vector<FaceShare> edge_;
  std::vector<FaceShare> mean_;  ///< For the flux through each area.
  Passage whole_;
  Passage local_;
  StepRates rates_;
  enum Way : std::uint8_t { diffused, carried };
  RunningSums sums_;
};

}  // namespace chyle
