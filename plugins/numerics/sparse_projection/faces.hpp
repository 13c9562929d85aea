#pragma once

#include <chyle/fluid_solver.hpp>

#include "cholesky.hpp"

namespace chyle {

/// Numbers the faces that fluid can cross, and writes the grid's differences as matrices on them.
/// Cell (i, j) has the number i * rows + j. A face on a pressure edge stands for half a cell, and
/// its equation is weighted by that, and by Grid::weight(), which keeps the matrices symmetric.
class Faces {
public:
  explicit Faces(const Grid& grid)
      : grid_(grid),
        first_{grid.x.first_free_face(), grid.y.first_free_face()},
        end_{grid.x.end_of_free_faces(), grid.y.end_of_free_faces()},
        x_faces_((end_[0] - first_[0]) * grid.y.cells) {}

  [[nodiscard]] int size() const { return x_faces_ + grid_.x.cells * (end_[1] - first_[1]); }

  [[nodiscard]] Eigen::VectorXd weights() const {
    Eigen::VectorXd values(size());
    for_each([&](int face, int part, Index at) { values[face] = weight(part, at); });
    return values;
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

  /// From cells to faces, 1/m, with the pressure edges at 0. The divergence is minus the transpose
  /// of its weighted rows.
  [[nodiscard]] SparseMatrix gradient() const {
    Entries entries;
    for_each([&](int face, int part, Index at) {
      const double inverse = 1 / (grid_.axis(part).spacing * share(part, at));
      if (at[part] < grid_.axis(part).cells) {
        entries.emplace_back(face, cell(at), inverse);
      }
      if (const Index before = moved(at, part, -1); before[part] >= 0) {
        entries.emplace_back(face, cell(before), -inverse);
      }
    });
    return assemble(entries, static_cast<int>(grid_.cells()));
  }

  /// Minus the Laplacian, weighted, 1/m^2, with the edges at rest.
  [[nodiscard]] SparseMatrix diffusion() const {
    Entries entries;
    for_each_neighbour([&](int face, int part, Index at, BoxSide side) {
      const Index next = moved(at, side.axis, side.outward());
      const auto [own, others] = links(part, at, side);
      if (const int other = number(part, next); other >= 0) {
        entries.emplace_back(face, face, own);
        entries.emplace_back(face, other, -others);
      } else if (side.axis == part && grid_.edge(side) != Edge::pressure) {
        entries.emplace_back(face, face, own);  // the neighbour is on the edge, and zero
      } else if (side.axis != part && grid_.edge(side) != Edge::mirror) {
        entries.emplace_back(face, face, 2 * own);  // the ghost is 2 U - u; at a mirror, u
      }
    });
    return assemble(entries, size());
  }

  /// Adds what the edges' velocities add to the weighted Laplacian of the velocity, 1/(m s).
  void add_pull(const StokesProblem& problem, Eigen::VectorXd& pull) const {
    for (const BoxSide side : box_sides) {
      const int along = side.along();
      const int cells = grid_.axis(side.axis).cells;
      for (int k = first_[along]; k < end_[along] && grid_.no_slip(side); ++k) {
        const Index at = index(side, side.end * (cells - 1), k);
        pull[number(along, at)] += 2 * links(along, at, side).second * problem.tangential(side, k);
      }
      for (int k = 0; k < grid_.axis(along).cells && problem.moves(side); ++k) {
        const Index at = index(side, side.end == 0 ? 1 : cells - 1, k);
        pull[number(side.axis, at)] +=
            links(side.axis, at, side).second * problem.edges[side.index()].normal[k];
      }
    }
  }

  /// Sets the weighted divergence that the other faces must have to carry the velocity edges'
  /// flows, 1/s.
  void set_inflows(const StokesProblem& problem, Eigen::VectorXd& cells) const {
    cells.setZero();
    for (const BoxSide side : box_sides) {
      const Axis& across = grid_.axis(side.axis);
      for (int k = 0; k < grid_.axis(side.along()).cells && problem.moves(side); ++k) {
        cells[cell(index(side, side.end * (across.cells - 1), k))] -=
            side.outward() * grid_.weight(side, k) * problem.edges[side.index()].normal[k] /
            across.spacing;
      }
    }
  }

  /// The weighted force density of a unit of pressure on an edge, 1/m.
  [[nodiscard]] Eigen::VectorXd push(BoxSide side) const {
    Eigen::VectorXd force = Eigen::VectorXd::Zero(size());
    const Axis& across = grid_.axis(side.axis);
    for (int k = 0; k < grid_.axis(side.along()).cells; ++k) {
      force[number(side.axis, index(side, side.end * across.cells, k))] =
          -side.outward() * grid_.weight(side, k) / across.spacing;
    }
    return force;
  }

  /// Its columns are a basis of the flows without divergence: an eddy round each corner of the
  /// cells that is not on a prescribed side, and a stream along each axis that no eddies add up to.
  /// Their weights are the stream function.
  [[nodiscard]] SparseMatrix curl() const {
    Entries entries;
    int flows = 0;
    const auto add = [&](int part, Index at, double value) {
      if (const int face = number(part, at); face >= 0) {
        entries.emplace_back(face, flows, value / grid_.weight(faces_across(part), at[1]));
      }
    };
    const auto through = [](const Axis& axis) {
      return !axis.prescribed(0) && !axis.prescribed(1);
    };
    const double across_x = 1 / grid_.x.spacing;
    const double across_y = 1 / grid_.y.spacing;
    // With no prescribed side all eddies add up to nothing, so one is left out.
    const bool loose = through(grid_.x) && through(grid_.y);
    for (int i = first_[0]; i < end_[0]; ++i) {
      for (int j = loose && i == 0 ? 1 : first_[1]; j < end_[1]; ++j, ++flows) {
        add(0, {i, j}, -across_y);
        add(0, moved({i, j}, 1, -1), across_y);
        add(1, {i, j}, across_x);
        add(1, moved({i, j}, 0, -1), -across_x);
      }
    }
    for (const int part : {0, 1}) {
      if (through(grid_.axis(part)) &&
          std::ranges::count(grid_.axis(1 - part).edges, Edge::pressure) == 0) {
        for (int k = 0; k < end_[part]; ++k) {
          add(part, moved({0, 0}, part, k), across_y);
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
    for_each_free_face(grid_, [&](int part, int i, int j) { body(face++, part, Index{i, j}); });
  }

  template <class Body>
  void for_each_neighbour(const Body& body) const {
    for_each([&](int face, int part, Index at) {
      for (const BoxSide side : box_sides) {
        body(face, part, at, side);
      }
    });
  }

  [[nodiscard]] Index moved(Index at, int direction, int distance) const {
    const Axis& axis = grid_.axis(direction);
    at[direction] += distance;
    if (axis.periodic()) {
      at[direction] = (at[direction] + axis.cells) % axis.cells;
    }
    return at;
  }

  [[nodiscard]] static Index index(BoxSide side, int across, int along) {
    return side.axis == 0 ? Index{across, along} : Index{along, across};
  }

  /// Of a cell, that a face stands for.
  [[nodiscard]] double share(int part, Index at) const {
    const Axis& axis = grid_.axis(part);
    return !axis.periodic() && at[part] % axis.cells == 0 ? 0.5 : 1;
  }

  [[nodiscard]] double weight(int part, Index at) const {
    return share(part, at) * grid_.weight(faces_across(part), at[1]);
  }

  /// 1/m^2: what a face's own velocity, and its neighbour's towards a side, count for in the
  /// weighted viscous pull between the two.
  [[nodiscard]] std::pair<double, double> links(int part, Index at, BoxSide side) const {
    const double scale =
        (side.axis == part ? 1 : share(part, at)) / std::pow(grid_.axis(side.axis).spacing, 2);
    const double own = grid_.weight(faces_across(part), at[1]);
    if (side.axis == 0) {
      return {scale * own, scale * own};
    }
    if (part == 0) {
      const double between = grid_.weight(Location::y_face, at[1] + side.end);
      return {scale * between, scale * between};
    }
    const double between = grid_.weight(Location::centre, at[1] + side.end - 1);
    const double next = grid_.weight(Location::y_face, at[1] + side.outward());
    return {scale * own * own / between, scale * own * next / between};
  }

  /// -1 on a prescribed side, and beyond any that is not periodic.
  [[nodiscard]] int number(int part, Index at) const {
    const auto [i, j] = at;
    if (at[part] < first_[part] || at[part] >= end_[part] || at[1 - part] < 0 ||
        at[1 - part] >= grid_.axis(1 - part).cells) {
      return -1;
    }
    return part == 0 ? cell({i - first_[0], j})
                     : x_faces_ + i * (end_[1] - first_[1]) + j - first_[1];
  }

  [[nodiscard]] int cell(Index at) const { return at[0] * grid_.y.cells + at[1]; }

  [[nodiscard]] SparseMatrix assemble(const Entries& entries, int columns) const {
    SparseMatrix matrix(size(), columns);
    matrix.setFromTriplets(entries.begin(), entries.end());
    return matrix;
  }

  Grid grid_;
  Index first_;
  Index end_;
  int x_faces_;
};

}  // namespace chyle
