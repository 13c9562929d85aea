#pragma once

#include <Eigen/SparseCholesky>
#include <chyle/scalar.hpp>

namespace chyle {

/// Solves (1 + q (decay + rate)) new = old + q (D laplacian(new) + supply), by a sparse
/// factorisation that lasts until q or a rate changes.
class ImplicitDiffusion {
public:
  /// Finds the change from old to new, and leaves the values as they are.
  void solve(Scalar& scalar, double q, double decay, const Exchange& exchange) {
    Field& values = scalar.values();
    const Grid& grid = values.grid();
    const auto index = [&](int i, int j) { return i * grid.y.cells + j; };
    scalar.fill_ghosts(values);
    // The unknown is the change, so that rounding is a share of that.
    Eigen::VectorXd own(grid.cells());
    Eigen::VectorXd change(grid.cells());
    for_each_cell(grid, [&](int i, int j) {
      const double weight = grid.weight(Location::centre, j);
      own[index(i, j)] = weight * (1 / q + decay);
      change[index(i, j)] =
          weight * (scalar.diffusivity() * laplacian(values, i, j) - decay * values(i, j));
    });
    for (const auto& [i, j, supply, rate] : exchange.cells()) {
      const double weight = grid.weight(Location::centre, j);
      own[index(i, j)] += weight * rate;
      change[index(i, j)] += weight * (supply - rate * values(i, j));
    }
    if (own.size() != own_.size() || own != own_) {
      const bool first = own_.size() == 0;
      own_ = std::move(own);
      const Eigen::SparseMatrix<double> matrix = matrix_of(scalar);
      if (first) {
        factors_.analyzePattern(matrix);
      }
      factors_.factorize(matrix);
    }
    change_ = factors_.solve(change);
  }

  /// Whether that change reshapes the values by so much that one step of first order is not
  /// accurate. A change that is the same everywhere is exact.
  [[nodiscard]] bool is_abrupt(const Field& values) const {
    double lowest = INFINITY;
    double highest = -INFINITY;
    for_each_cell(values.grid(), [&](int i, int j) {
      lowest = std::min(lowest, values(i, j));
      highest = std::max(highest, values(i, j));
    });
    return change_.maxCoeff() - change_.minCoeff() >
           0.05 * (highest - lowest) + 1e-9 * std::max(highest, -lowest);
  }

  void add_change(Field& values) const {
    const int rows = values.grid().y.cells;
    for_each_cell(values.grid(), [&](int i, int j) { values.add(i, j, change_[i * rows + j]); });
  }

private:
  [[nodiscard]] Eigen::SparseMatrix<double> matrix_of(const Scalar& scalar) const {
    const Grid& grid = scalar.values().grid();
    std::vector<Eigen::Triplet<double>> entries;
    for_each_cell(grid, [&](int i, int j) {
      const int row = i * grid.y.cells + j;
      double diagonal = own_[row];
      for (const BoxSide side : box_sides) {
        const Axis& axis = grid.axis(side.axis);
        const double weight = side.axis == 0 ? grid.weight(Location::centre, j)
                                             : grid.weight(Location::y_face, j + side.end);
        const double link = weight * scalar.diffusivity() / (axis.spacing * axis.spacing);
        std::array other{i, j};
        int& along = other[side.axis];
        along += side.outward();
        if (axis.periodic() || (along >= 0 && along < axis.cells)) {
          along = (along + axis.cells) % axis.cells;
          entries.emplace_back(row, other[0] * grid.y.cells + other[1], -link);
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
  Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> factors_;
};

}  // namespace chyle
