#pragma once

#include <chyle/field.hpp>

#include "cholesky.hpp"

namespace chyle {

/// Numbers the faces that fluid can cross, and writes the grid's differences as matrices on them.
/// Cell (i, j) has the number i * rows + j.
class Faces {
public:
  explicit Faces(const Grid& grid)
      : axes_{grid.x, grid.y},
        first_{grid.x.periodic() ? 0 : 1, grid.y.periodic() ? 0 : 1},
        x_faces_((grid.x.cells - first_[0]) * grid.y.cells) {}

  [[nodiscard]] int size() const {
    return x_faces_ + axes_[0].cells * (axes_[1].cells - first_[1]);
  }

  void gather(const VectorField& field, Eigen::VectorXd& values) const {
    in_precision(field.grid().precision, [&]<class Real>(Real) {
      const std::array views{field.x.view<Real>(), field.y.view<Real>()};
      for_each([&](int face, int part, Index at) { values[face] = views[part](at[0], at[1]); });
    });
  }

  void scatter(const Eigen::VectorXd& values, VectorField& field) const {
    in_precision(field.grid().precision, [&]<class Real>(Real) {
      const std::array views{field.x.view<Real>(), field.y.view<Real>()};
      for_each([&](int face, int part, Index at) {
        views[part](at[0], at[1]) = static_cast<Real>(values[face]);
      });
    });
  }

  /// From cells to faces, 1/m. The divergence is minus its transpose.
  [[nodiscard]] SparseMatrix gradient() const {
    Entries entries;
    for_each([&](int face, int part, Index at) {
      const double inverse = 1 / axes_[part].spacing;
      entries.emplace_back(face, cell(at), inverse);
      entries.emplace_back(face, cell(moved(at, part, -1)), -inverse);
    });
    return assemble(entries, axes_[0].cells * axes_[1].cells);
  }

  /// Minus the Laplacian, 1/m^2, with the walls at rest.
  [[nodiscard]] SparseMatrix diffusion() const {
    Entries entries;
    for_each_neighbour([&](int face, int part, Index at, int direction, int side) {
      const double weight = std::pow(axes_[direction].spacing, -2);
      const Index next = moved(at, direction, 2 * side - 1);
      if (const int other = number(part, next); other >= 0) {
        entries.emplace_back(face, face, weight);
        entries.emplace_back(face, other, -weight);
      } else if (direction == part) {
        entries.emplace_back(face, face, weight);  // the neighbour is on the edge, and zero
      } else if (axes_[direction].edges[side] == Edge::wall) {
        entries.emplace_back(face, face, 2 * weight);  // the ghost is 2 U - u; at a mirror, u
      }
    });
    return assemble(entries, size());
  }

  /// What sliding walls add to the Laplacian of the velocity, 1/(m s).
  [[nodiscard]] Eigen::VectorXd sliding() const {
    Eigen::VectorXd pull = Eigen::VectorXd::Zero(size());
    for_each_neighbour([&](int face, int part, Index at, int direction, int side) {
      const Axis& axis = axes_[direction];
      if (direction != part && axis.edges[side] == Edge::wall &&
          number(part, moved(at, direction, 2 * side - 1)) < 0) {
        pull[face] += 2 * axis.sliding[side] / (axis.spacing * axis.spacing);
      }
    });
    return pull;
  }

  /// Its columns are a basis of the flows without divergence: an eddy round each inner corner of
  /// the cells, and a stream along each periodic axis. Their weights are the stream function.
  [[nodiscard]] SparseMatrix curl() const {
    Entries entries;
    int flows = 0;
    const double across_x = 1 / axes_[0].spacing;
    const double across_y = 1 / axes_[1].spacing;
    const bool torus = axes_[0].periodic() && axes_[1].periodic();
    for (int i = first_[0]; i < axes_[0].cells; ++i) {
      // On a torus all eddies add up to nothing, so one is left out.
      for (int j = torus && i == 0 ? 1 : first_[1]; j < axes_[1].cells; ++j, ++flows) {
        entries.emplace_back(number(0, {i, j}), flows, -across_y);
        entries.emplace_back(number(0, moved({i, j}, 1, -1)), flows, across_y);
        entries.emplace_back(number(1, {i, j}), flows, across_x);
        entries.emplace_back(number(1, moved({i, j}, 0, -1)), flows, -across_x);
      }
    }
    for (const int part : {0, 1}) {
      if (axes_[part].periodic()) {
        for (int k = 0; k < axes_[part].cells; ++k) {
          entries.emplace_back(number(part, moved({0, 0}, part, k)), flows, across_y);
        }
        ++flows;
      }
    }
    return assemble(entries, flows);
  }

private:
  using Index = std::array<int, 2>;
  using Entries = std::vector<Eigen::Triplet<double>>;

  /// Calls `body(face, part, index)` in the order of the faces. `part` is 0 for x and 1 for y.
  template <class Body>
  void for_each(const Body& body) const {
    int face = 0;
    for (const int part : {0, 1}) {
      for (int i = part == 0 ? first_[0] : 0; i < axes_[0].cells; ++i) {
        for (int j = part == 1 ? first_[1] : 0; j < axes_[1].cells; ++j) {
          body(face++, part, Index{i, j});
        }
      }
    }
  }

  template <class Body>
  void for_each_neighbour(const Body& body) const {
    for_each([&](int face, int part, Index at) {
      for (int n = 0; n < 4; ++n) {
        body(face, part, at, n / 2, n % 2);
      }
    });
  }

  [[nodiscard]] Index moved(Index at, int direction, int distance) const {
    const Axis& axis = axes_[direction];
    at[direction] += distance;
    if (axis.periodic()) {
      at[direction] = (at[direction] + axis.cells) % axis.cells;
    }
    return at;
  }

  /// -1 on an edge that is not periodic, and beyond it.
  [[nodiscard]] int number(int part, Index at) const {
    const auto [i, j] = at;
    if (std::min(i, j) < 0 || at[part] < first_[part] || i >= axes_[0].cells ||
        j >= axes_[1].cells) {
      return -1;
    }
    return part == 0 ? cell({i - first_[0], j})
                     : x_faces_ + i * (axes_[1].cells - first_[1]) + j - first_[1];
  }

  [[nodiscard]] int cell(Index at) const { return at[0] * axes_[1].cells + at[1]; }

  [[nodiscard]] SparseMatrix assemble(const Entries& entries, int columns) const {
    SparseMatrix matrix(size(), columns);
    matrix.setFromTriplets(entries.begin(), entries.end());
    return matrix;
  }

  std::array<Axis, 2> axes_;
  Index first_;
  int x_faces_;
};

}  // namespace chyle
