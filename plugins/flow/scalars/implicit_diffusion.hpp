#pragma once

#include <Eigen/SparseCholesky>
#include <chyle/scalar.hpp>

namespace chyle {

/// Solves (1 + q (decay + rate)) new = old + q (D laplacian(new) + supply), by a sparse
/// factorisation that lasts until q or a rate changes.
class ImplicitDiffusion {
public:
  void advance(Scalar& scalar, double q, double decay, const Exchange& exchange) {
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
    change = factors_.solve(change).eval();
    for_each_cell(grid, [&](int i, int j) { values.add(i, j, change[index(i, j)]); });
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

  Eigen::VectorXd own_;  ///< The diagonal without diffusion, as it was factorised.
  Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> factors_;
};

}  // namespace chyle
