#pragma once

#include <fmt/format.h>

#include <chyle/scalar.hpp>

#include "compartments.hpp"

namespace chyle {

/// Carries a scalar with the mean of a step's first and last velocity, in as many parts as keep
/// each cell from sending more than it has.
class Advection {
public:
  Advection(Setup& setup, Scalar& scalar, const Passes& passes, Field& spare, Ledger& ledger)
      : model_(setup.model()),
        key_(setup.key()),
        scalar_(scalar),
        passes_(passes),
        spare_(spare),
        ledger_(ledger),
        before_(setup.keep("velocity_before", VectorField(setup.grid()))),
        pairs_(setup.keep("sweeps", std::vector<std::uint64_t>(1))),
        outflows_(model_.team.size()),
        work_(model_.team.size(),
              std::vector<double>(6 * spare.view<double>().step(dimensions - 2))) {}

  /// Once the sources exist.
  void find_openings() {
    for_each_cell(grid_, [&](const Index& cell) {
      if (std::ranges::any_of(model_.ports, [&](auto& port) { return port.footprint[cell] > 0; })) {
        openings_.push_back(
            {cell, evaluate_at(scalar_.inflow(), grid_.place(Location::centre, cell))});
      } else if (std::ranges::any_of(model_.ports,
                                     [&](auto& port) { return port.footprint[cell] < 0; })) {
        datum_.push_back(cell);
      }
    });
  }

  /// With a wall, `compartments` carry it.
  void advance(const Step& step, Compartments* compartments) {
    const double fullest = compartments != nullptr ? Compartments::fullest : fullest_cell;
    if (pairs_[0] == 0) {
      before_ = model_.state.velocity;  // a config's first flow may have a divergence
    }
    Team& team = model_.team;
    team.run([&](int member) {
      const Range share = team.share(grid_.x.cells + 2, member);
      outflows_[member] = passes_.cross(step.length, before_, model_.state.velocity, crossings_,
                                        {share.begin - 1, share.end - 1});
    });
    if (std::ranges::max(outflows_) > fullest) {
      team.run([&](int member) {
        outflows_[member] = passes_.largest_outflow(crossings_, team.share(grid_.x.cells, member));
      });
    }
    const double parts = std::ceil(std::ranges::max(outflows_) / fullest);
    if (!(parts <= most_parts)) {
      warn_of_step();
      return;
    }
    if (scalar_.inflow().uses("t")) {
      for (Opening& opening : openings_) {
        const Vector at = grid_.place(Location::centre, opening.cell);
        opening.value = evaluate_at(scalar_.inflow(), at, step.time + step.length / 2);
      }
    }
    for (int part = 0; part < parts; ++part) {
      if (compartments != nullptr) {
        compartments->carry(crossings_, 1 / parts, (part + 1) / parts, openings_, datum_);
        continue;
      }
      const bool backwards = pairs_[0]++ % 2 == 1;  // by turns, for the second order
      for (int earlier = 0; earlier < dimensions; ++earlier) {
        sweep({crossings_, 1 / parts, backwards, earlier}, scalar_.values(), spare_);
        std::swap(scalar_.values(), spare_);
      }
      mix_in_openings(1 / parts);
    }
  }

private:
  static constexpr double fullest_cell = 0.95;  ///< The share of a cell that may leave in one part.
  static constexpr double most_parts = 20'000;

  void sweep(const Sweep& sweep, Field& from, Field& to) {
    fill_ghosts(sweep.axis(), from);
    ledger_.enter_sweep(sweep, from);
    model_.team.run([&](int member) {
      passes_.sweep(sweep, from, to, model_.team.share(grid_.x.cells, member),
                    work_[member].data());
    });
  }

  /// Beyond an edge lies what enters there, or else more of the same, so no ghost is an extreme.
  void fill_ghosts(int direction, Field& field) const {
    const Axis& axis = grid_.axis(direction);
    const auto value = field.view<double>();
    const auto crossing = crossings_.volumes[direction].view<double>();
    for (const int end : {0, 1}) {
      const BoxSide side{direction, end};
      const std::ptrdiff_t inward = value.step(direction) * -side.outward();
      const bool open = grid_.open(side);
      const double* inflow = scalar_.boundary(side).inflow.data();
      layer_beside(grid_, side).for_each([&](const Index& at) {
        double* first = &value[at];
        if (axis.periodic()) {
          first[-inward] = first[(axis.cells - 1) * inward];
          first[-2 * inward] = first[(axis.cells - 2) * inward];
        } else {
          const bool enters = open && (&crossing[at])[-end * inward] * side.outward() < 0;
          first[-inward] = first[-2 * inward] = enters ? *inflow : *first;
          ++inflow;
        }
      });
    }
  }

  void mix_in_openings(double share) {
    const auto value = scalar_.values().view<double>();
    const auto added = [&](const Index& at) {
      double sum = 0;
      for (const int axis : axes) {
        const auto crossing = crossings_.volumes[axis].view<double>();
        sum = sum + crossing[shifted(at, axis, 1)] - crossing[at];
      }
      return share * sum;
    };
    double amount = 0;
    for (const auto& [at, brought] : openings_) {
      const double volume = added(at);
      amount += volume * (volume > 0 ? brought : value[at]);
      value[at] +=
          std::max(volume, 0.0) / crossings_.centres.rows()[at.back()] * (brought - value[at]);
    }
    if (ledger_.watches_box()) {
      for (const Index& at : datum_) {
        amount += added(at) * value[at];
      }
      ledger_.enter_port(amount);
    }
  }

  void warn_of_step() {
    model_.state.warn(
        {"scalar_step", key_,
         fmt::format("The flow crosses over {} cells in a step, so {} was left behind.", most_parts,
                     scalar_.name()),
         "Set a shorter time.step, or a time.max_step."});
  }

  Model& model_;
  const Grid& grid_ = model_.grid;
  std::string key_;
  Scalar& scalar_;
  const Passes& passes_;
  Field& spare_;
  Ledger& ledger_;
  VectorField& before_;
  std::vector<std::uint64_t>& pairs_;  ///< Rounds of sweeps so far.
  Crossings crossings_{grid_};
  std::vector<Opening> openings_;
  std::vector<Index> datum_;      ///< The other cells of ports.
  std::vector<double> outflows_;  ///< For each thread, as is the next.
  std::vector<std::vector<double>> work_;
};

}  // namespace chyle
