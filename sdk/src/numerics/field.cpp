#include <algorithm>
#include <chyle/field.hpp>

namespace CHYLE_SPACE {

Field::Field(const Grid& grid, Location location) : grid_(grid), location_(location) {
  in_precision(grid.precision, [&]<class Real>(Real) {
    // A line's lower ghosts lie at the end of the line before it.
    constexpr int cache_line = 64 / sizeof(Real);
    const int last = grid.axis(dimensions - 1).cells + 2 * Grid::ghosts;
    std::ptrdiff_t stride = (last + cache_line - 1) / cache_line * cache_line;
    for (int axis = dimensions - 2; axis > 0; --axis) {
      // Strides of a high power of two would put a stencil's values in one set of the cache.
      strides_[axis] = stride + (stride % (16 * cache_line) == 0 ? cache_line : 0);
      const int lines = grid.axis(axis).cells + 2 * Grid::ghosts;
      stride = strides_[axis] * (lines + (lines % 32 == 0 ? 1 : 0));
    }
    strides_[0] = stride;
    offset_ = (Grid::ghosts + 1) * stride;
    storage<Real>(*this).resize(2 * offset_ + grid.x.cells * stride);
  });
}

double Field::in_whole_box(Index at) const {
  double sign = 1;
  for (const int axis : axes) {
    if (const int cells = grid_.axis(axis).cells; grid_.mirrors(axis) && at[axis] >= cells) {
      const bool across = location_ == faces_across(axis);
      at[axis] = 2 * cells - (across ? 0 : 1) - at[axis];
      sign = across ? -sign : sign;
    }
  }
  return sign * (*this)[at];
}

void Field::clear() {
  std::fill(singles_.begin(), singles_.end(), 0.0F);
  std::fill(doubles_.begin(), doubles_.end(), 0.0);
}

void VectorField::clear() {
  for (const int axis : axes) {
    (*this)[axis].clear();
  }
}

double integrate(const Field& a, const Field& b) {
  const Grid& grid = a.grid();
  double sum = 0;
  in_precision(grid.precision, [&](auto first) {
    in_precision(b.grid().precision, [&](auto second) {
      all_cells(grid).for_each_line([&](const Index& at, int length) {
        const auto line = [&]<class Real>(const Field& field, Real) {
          return Eigen::VectorX<Real>::Map(&field.view<Real>()[at], length).template cast<double>();
        };
        if (grid.axisymmetric) {
          const auto weights =
              Eigen::VectorXd::LinSpaced(length, grid.weight_at(a.location(), at),
                                         grid.weight_at(a.location(), shifted(at, 1, length - 1)));
          sum += line(a, first).cwiseProduct(weights).dot(line(b, second));
        } else {
          sum += line(a, first).dot(line(b, second));
        }
      });
    });
  });
  for (const BoxSide side : box_sides) {
    if (grid.open(side) && a.location() == faces_across(side.axis)) {
      layer_beside(grid, side, a.location()).for_each([&](const Index& at) {
        // The low end was counted in full, and the high end not at all.
        sum += 0.5 * side.outward() * grid.weight_at(a.location(), at) * a[at] * b[at];
      });
    }
  }
  return sum * grid.cell_size() * grid.copies();
}

double outflow(const VectorField& velocity, BoxSide side) {
  const Grid& grid = velocity.grid();
  side.end = grid.mirrors(side.axis) ? 0 : side.end;
  const Field& across = velocity[side.axis];
  double sum = 0;
  layer_beside(grid, side, across.location()).for_each([&](const Index& at) {
    sum += grid.weight_at(across.location(), at) * across[at];
  });
  return side.outward() * sum * face_size(grid, side) * grid.depth * copies_of(grid, side);
}

double divergence_at(const VectorField& velocity, const Index& at) {
  const Grid& grid = velocity.grid();
  double sum = 0;
  for (const int axis : axes) {
    const Location faces = faces_across(axis);
    const Index next = shifted(at, axis, 1);
    sum += (grid.weight_at(faces, next) * velocity[axis][next] -
            grid.weight_at(faces, at) * velocity[axis][at]) /
           grid.axis(axis).spacing;
  }
  return sum / grid.weight_at(Location::centre, at);
}

}  // namespace CHYLE_SPACE
