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
    const Grid& grid = model_.grid;
    for (RateEquations::Unknown& unknown : equations_.unknowns) {
      const auto value = field(unknown.variable).view<double>();
      double largest = 0;
      for_each_cell(grid,
                    [&](int i, int j) { largest = std::max(largest, std::abs(value(i, j))); });
      unknown.negligible = 1e-3 * largest;
    }
    bool finite = true;
    for_each_cell(grid, [&](int i, int j) {
      if (!finite) {
        return;
      }
      const Vector at = grid.position(Location::centre, i, j);
      std::ranges::copy(std::array{at.x(), at.y(), time}, variables_.begin());
      for (std::size_t n = first_scalar; n < variables_.size(); ++n) {
        variables_[n] = field(n)(i, j);
      }
      finite = equations_.advance(variables_, time_variable, length);
      for (const RateEquations::Unknown& unknown : equations_.unknowns) {
        field(unknown.variable).set(i, j, finite ? variables_[unknown.variable] : NAN);
      }
    });
  }

private:
  [[nodiscard]] Field& field(std::size_t variable) const {
    return model_.scalars[variable - first_scalar]->values();
  }

  const Model& model_;
  std::vector<double> variables_;
  RateEquations equations_;
};

}  // namespace chyle
