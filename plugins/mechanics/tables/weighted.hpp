#pragma once

#include <chyle/force_law.hpp>
#include <chyle/table_formats.hpp>

#include "table_settings.hpp"

namespace tables {

/// A law from a table, with its setting `neighbours` applied. The weights change as the points
/// move, so weighted forces have no energy and no symmetric stiffness.
template <class Law>
class Weighted final : public Law {
public:
  Weighted(const typename Law::Settings& settings, chyle::Setup& setup)
      : Law(settings, setup), weighted_(!settings.neighbours.empty()) {
    if (!weighted_) {
      return;
    }
    const chyle::Table table = settings.read(setup, chyle::formats::links(), settings.neighbours);
    for (int row = 0; row < table.size(); ++row) {
      neighbours_.push_back(nearest_segment(setup, table.index(row, 0), table.index(row, 1)));
    }
    unweighted_.resize(2, setup.points().size());
  }

  void add_forces(const chyle::Configuration& now, chyle::Vectors& forces) const override {
    if (!weighted_) {
      Law::add_forces(now, forces);
      return;
    }
    unweighted_.setZero();
    Law::add_forces(now, unweighted_);
    for (const chyle::Segment& pair : neighbours_) {
      forces.col(pair.from) += pair.span(now.position).norm() / 2 * unweighted_.col(pair.from);
    }
  }

  [[nodiscard]] std::optional<double> energy(const chyle::Configuration& now) const override {
    return weighted_ ? std::nullopt : Law::energy(now);
  }

  bool add_stiffness(const chyle::Configuration& now,
                     std::vector<chyle::Stiffness>& matrix) const override {
    return !weighted_ && Law::add_stiffness(now, matrix);
  }

private:
  bool weighted_;
  std::vector<chyle::Segment> neighbours_;
  mutable chyle::Vectors unweighted_;
};

}  // namespace tables
