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
        work_(model_.team.size(), std::vector<double>(6 * spare.view<double>().stride)) {}

  /// Once the sources exist.
  void find_openings() {
    for_each_cell(grid_, [&](int i, int j) {
      if (std::ranges::any_of(model_.ports, [&](auto& port) { return port.footprint(i, j) > 0; })) {
        const Vector at = grid_.position(Location::centre, i, j);
        openings_.push_back({i, j, scalar_.inflow()(at.x(), at.y(), 0)});
      } else if (std::ranges::any_of(model_.ports,
                                     [&](auto& port) { return port.footprint(i, j) < 0; })) {
        datum_.push_back({i, j});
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
        const Vector at = grid_.position(Location::centre, opening.i, opening.j);
        opening.value = scalar_.inflow()(at.x(), at.y(), step.time + step.length / 2);
      }
    }
    for (int part = 0; part < parts; ++part) {
      if (compartments != nullptr) {
        compartments->carry(crossings_, 1 / parts, (part + 1) / parts, openings_, datum_);
        continue;
      }
      const int first = static_cast<int>(pairs_[0]++ % 2);  // by turns, for the second order
      sweep({crossings_, 1 / parts, first, false}, scalar_.values(), spare_);
      sweep({crossings_, 1 / parts, 1 - first, true}, spare_, scalar_.values());
      mix_in_openings(1 / parts);
    }
  }

private:
  static constexpr double fullest_cell = 0.95;  ///< The share of a cell that may leave in one part.
  static constexpr double most_parts = 20'000;

  void sweep(const Sweep& sweep, Field& from, Field& to) {
    fill_ghosts(sweep.axis, from);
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
      const std::ptrdiff_t inward = (direction == 0 ? value.stride : 1) * -side.outward();
      const std::ptrdiff_t along = direction == 0 ? 1 : value.stride;
      const std::ptrdiff_t edge = end * std::abs(inward) * (axis.cells - 1);
      const bool open = grid_.open(side);
      const std::vector<double>& inflow = scalar_.boundary(side).inflow;
      for (std::ptrdiff_t k = 0; k < std::ssize(inflow); ++k) {
        double* first = value.origin + edge + k * along;
        if (axis.periodic()) {
          first[-inward] = first[(axis.cells - 1) * inward];
          first[-2 * inward] = first[(axis.cells - 2) * inward];
        } else {
          const bool enters =
              open && crossing.origin[edge + k * along - end * inward] * side.outward() < 0;
          first[-inward] = first[-2 * inward] = enters ? inflow[k] : *first;
        }
      }
    }
  }

  void mix_in_openings(double share) {
    const auto value = scalar_.values().view<double>();
    const auto x = crossings_.volumes.x.view<double>();
    const auto y = crossings_.volumes.y.view<double>();
    const auto added = [&](int i, int j) {
      return share * (x(i + 1, j) - x(i, j) + y(i, j + 1) - y(i, j));
    };
    double amount = 0;
    for (const auto& [i, j, brought] : openings_) {
      const double volume = added(i, j);
      amount += volume * (volume > 0 ? brought : value(i, j));
      value(i, j) += std::max(volume, 0.0) / crossings_.centres.rows()[j] * (brought - value(i, j));
    }
    if (ledger_.watches_box()) {
      for (const auto& [i, j] : datum_) {
        amount += added(i, j) * value(i, j);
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
  std::vector<std::uint64_t>& pairs_;  ///< Of sweeps so far.
  Crossings crossings_{grid_};
  std::vector<Opening> openings_;
  std::vector<std::array<int, 2>> datum_;  ///< The other cells of ports.
  std::vector<double> outflows_;           ///< For each thread, as is the next.
  std::vector<std::vector<double>> work_;
};

}  // namespace chyle
