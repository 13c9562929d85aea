#include <algorithm>
#include <chyle/field.hpp>

namespace chyle {

Field::Field(const Grid& grid, Location location) : grid_(grid), location_(location) {
  in_precision(grid.precision, [&]<class Real>(Real) {
    // A column's lower ghosts lie at the end of the column before it.
    constexpr int line = 64 / sizeof(Real);
    stride_ = (grid.y.cells + 2 * Grid::ghosts + line - 1) / line * line;
    offset_ = (Grid::ghosts + 1) * stride_;
    storage<Real>(*this).resize(2 * offset_ + grid.x.cells * stride_);
  });
}

double Field::unfolded(int i, int j) const {
  const int rows = grid_.y.cells;
  if (!grid_.mirrored || j < rows) {
    return (*this)(i, j);
  }
  return location_ == Location::y_face ? -(*this)(i, 2 * rows - j) : (*this)(i, 2 * rows - 1 - j);
}

void Field::clear() {
  std::fill(singles_.begin(), singles_.end(), 0.0F);
  std::fill(doubles_.begin(), doubles_.end(), 0.0);
}

void VectorField::clear() {
  x.clear();
  y.clear();
}

double integrate(const Field& a, const Field& b) {
  const Grid& grid = a.grid();
  double sum = 0;
  const auto column = [&]<class Real>(const Field& field, int i, Real) {
    using Column = Eigen::Map<const Eigen::Matrix<Real, Eigen::Dynamic, 1>>;
    return Column(field.view<Real>().column(i), grid.y.cells).template cast<double>();
  };
  in_precision(grid.precision, [&](auto first) {
    in_precision(b.grid().precision, [&](auto second) {
      for (int i = 0; i < grid.x.cells; ++i) {
        if (grid.axisymmetric) {
          const auto weights =
              Eigen::VectorXd::LinSpaced(grid.y.cells, grid.weight(a.location(), 0),
                                         grid.weight(a.location(), grid.y.cells - 1));
          sum += column(a, i, first).cwiseProduct(weights).dot(column(b, i, second));
        } else {
          sum += column(a, i, first).dot(column(b, i, second));
        }
      }
    });
  });
  for (const BoxSide side : box_sides) {
    if (grid.open(side) && a.location() == faces_across(side.axis)) {
      for (int k = 0; k < grid.axis(side.along()).cells; ++k) {
        // The low end was counted in full, and the high end not at all.
        sum += 0.5 * side.outward() * grid.weight(side, k) * a(side, 0, k) * b(side, 0, k);
      }
    }
  }
  return sum * grid.cell_area() * grid.copies();
}

double outflow(const VectorField& velocity, BoxSide side) {
  const Grid& grid = velocity.grid();
  if (grid.mirrored && side.axis == 1) {
    side.end = 0;
  }
  const Axis& along = grid.axis(side.along());
  double sum = 0;
  for (int k = 0; k < along.cells; ++k) {
    sum += grid.weight(side, k) * velocity[side.axis](side, 0, k);
  }
  return side.outward() * sum * along.spacing * grid.depth * (side.axis == 0 ? grid.copies() : 1);
}

double divergence(const VectorField& velocity, int i, int j) {
  const Grid& grid = velocity.grid();
  return (velocity.x(i + 1, j) - velocity.x(i, j)) / grid.x.spacing +
         grid.divergence_along_y(velocity.y(i, j), velocity.y(i, j + 1), j);
}

double laplacian(const Field& field, int i, int j) {
  const Grid& grid = field.grid();
  const double h = grid.y.spacing;
  const double below = field(i, j - 1);
  const double here = field(i, j);
  const double above = field(i, j + 1);
  double along_y = grid.divergence_along_y(here - below, above - here, j) / h;
  if (field.location() == Location::y_face) {
    // Beyond a pressure edge, the divergence is that of the cell within, negated.
    const double inner = grid.divergence_along_y(here, above, j);
    const bool on_edge = j == 0 && grid.y.edges[0] == Edge::pressure;
    along_y = (inner - (on_edge ? -inner : grid.divergence_along_y(below, here, j - 1))) / h;
  }
  return (field(i - 1, j) - 2 * here + field(i + 1, j)) / std::pow(grid.x.spacing, 2) + along_y;
}

}  // namespace chyle
