#pragma once

#include <chyle/scalar.hpp>

#include "rate_equations.hpp"
#include "variables.hpp"

namespace chyle {

/// The reactions of all solutes, which are solved together, cell by cell.
class Reactions {
public:
  explicit Reactions(const Model& model)
      : model_(model), variables_(first_scalar + model.scalars.size()) {}

  void add(const Scalar& scalar, Relation rate, double decay) {
    equations_.unknowns.push_back({variable_of(model_, scalar), std::move(rate), decay});
  }

  /// A reaction that blows up leaves NaN in its cell, which the kernel finds.
  void advance(double time, double length) {
    if (equations_.unknowns.empty()) {
      return;
    }
    find_sizes();
    bool finite = true;
    for_each_cell(model_.grid, [&](const Index& at) {
      if (!finite) {
        return;
      }
      read(at, time);
      finite = equations_.advance(variables_, time_variable, length);
      for (const RateEquations::Unknown& unknown : equations_.unknowns) {
        field(unknown.variable).set(at, finite ? variables_[unknown.variable] : NAN);
      }
    });
  }

  /// The highest in a thousand or so of the cells.
  [[nodiscard]] RateEquations::Pace pace() {
    const Grid& grid = model_.grid;
    find_sizes();
    RateEquations::Pace pace;
    const std::int64_t every = grid.cells() / 2048 * 2 + 1;  // odd, so that it drifts across rows
    for (std::int64_t cell = 0; cell < grid.cells(); cell += every) {
      read(all_cells(grid).index_of(cell), model_.state.time);
      equations_.find_pace(variables_, time_variable, pace);
    }
    return pace;
  }

private:
  void find_sizes() {
    for (RateEquations::Unknown& unknown : equations_.unknowns) {
      const auto value = field(unknown.variable).view<double>();
      double largest = 0;
      for_each_cell(model_.grid,
                    [&](const Index& at) { largest = std::max(largest, std::abs(value[at])); });
      unknown.negligible = 1e-3 * largest;
    }
  }

  void read(const Index& at, double time) {
    Vector::Map(variables_.data()) = model_.grid.place(Location::centre, at);
    variables_[time_variable] = time;
    for (std::size_t n = first_scalar; n < variables_.size(); ++n) {
      variables_[n] = field(n)[at];
    }
  }

  [[nodiscard]] Field& field(std::size_t variable) const {
    return model_.scalars[variable - first_scalar]->values();
  }

  const Model& model_;
  std::vector<double> variables_;
  RateEquations equations_;
};

}  // namespace chyle
