#pragma once

#include <Eigen/IterativeLinearSolvers>
#include <Eigen/SparseCholesky>
#include <chyle/scalar.hpp>

namespace chyle {

/// Solves (1 + q (decay + rate)) new = old + q (D laplacian(new) + supply), by a sparse
/// factorisation that lasts until q or a rate changes. In 3D that would fill in, so conjugate
/// gradients take its place.
class ImplicitDiffusion {
public:
  /// Finds the change from old to new, and leaves the values as they are.
  void solve(Scalar& scalar, double q, double decay, const Exchange& exchange) {
    Field& values = scalar.values();
    const Grid& grid = values.grid();
    const auto index = [cells = all_cells(grid)](const Index& at) { return cells.number_of(at); };
    scalar.fill_ghosts(values);
    // The unknown is the change, so that rounding is a share of that.
    Eigen::VectorXd own(grid.cells());
    Eigen::VectorXd change(grid.cells());
    for_each_cell(grid, [&](const Index& at) {
      const double weight = grid.weight_at(Location::centre, at);
      own[index(at)] = weight * (1 / q + decay);
      change[index(at)] =
          weight * (scalar.diffusivity() * laplacian_at(values, at) - decay * values[at]);
    });
    for (const Exchange::Cell& cell : exchange.cells()) {
      const Index at = cell.index();
      const double weight = grid.weight_at(Location::centre, at);
      own[index(at)] += weight * cell.rate;
      change[index(at)] += weight * (cell.supply - cell.rate * values[at]);
    }
    if (own.size() != own_.size() || own != own_) {
      const bool first = own_.size() == 0;
      own_ = std::move(own);
      matrix_ = matrix_of(scalar);
      if (first) {
        factors_.analyzePattern(matrix_);
      }
      factors_.factorize(matrix_);
    }
    change_ = factors_.solve(change);
  }

  /// Whether that change reshapes the values by so much that one step of first order is not
  /// accurate. A change that is the same everywhere is exact.
  [[nodiscard]] bool is_abrupt(const Field& values) const {
    double lowest = INFINITY;
    double highest = -INFINITY;
    for_each_cell(values.grid(), [&](const Index& at) {
      lowest = std::min(lowest, values[at]);
      highest = std::max(highest, values[at]);
    });
    return change_.maxCoeff() - change_.minCoeff() >
           0.05 * (highest - lowest) + 1e-9 * std::max(highest, -lowest);
  }

  void add_change(Field& values) const {
    const double* next = change_.data();
    for_each_cell(values.grid(), [&](const Index& at) { values.add(at, *next++); });
  }

private:
  using Sparse = Eigen::SparseMatrix<double>;

  [[nodiscard]] Eigen::SparseMatrix<double> matrix_of(const Scalar& scalar) const {
    const Grid& grid = scalar.values().grid();
    std::vector<Eigen::Triplet<double>> entries;
    for_each_cell(grid, [&](const Index& at) {
      const int row = all_cells(grid).number_of(at);
      double diagonal = own_[row];
      for (const BoxSide side : box_sides) {
        const Axis& axis = grid.axis(side.axis);
        const double weight =
            grid.weight_at(faces_across(side.axis), shifted(at, side.axis, side.end));
        const double link = weight * scalar.diffusivity() / (axis.spacing * axis.spacing);
        Index other = at;
        int& along = other[side.axis];
        along += side.outward();
        if (axis.periodic() || (along >= 0 && along < axis.cells)) {
          along = (along + axis.cells) % axis.cells;
          entries.emplace_back(row, all_cells(grid).number_of(other), -link);
          diagonal += link;
        } else if (scalar.boundary(side).held) {
          diagonal += 2 * link;
        }
      }
      entries.emplace_back(row, row, diagonal);
    });
    Eigen::SparseMatrix<double> matrix(grid.cells(), grid.cells());
    matrix.setFromTriplets(entries.begin(), entries.end());
    return matrix;
  }

  Eigen::VectorXd change_;
  Eigen::VectorXd own_;  ///< The diagonal without diffusion, as it was factorised.
  Sparse matrix_;
  std::conditional_t<dimensions == 2, Eigen::SimplicialLDLT<Sparse>,
                     Eigen::ConjugateGradient<Sparse, Eigen::Lower | Eigen::Upper>>
      factors_;
};

}  // namespace chyle
