#include <algorithm>
#include <chyle/momentum.hpp>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "momentum.cpp"
#include <hwy/foreach_target.h>

#include <chyle/lanes-inl.hpp>

HWY_BEFORE_NAMESPACE();
namespace chyle::HWY_NAMESPACE {

/// Sweeps one vector of rows along x, so that each column is loaded once and then kept.
template <class Real, bool viscous, bool round>
void momentum_rows(const Momentum& terms, VectorField& force, Range columns, int j) {
  const Wide<Real> d;
  const Grid& grid = force.grid();
  const auto all = [&](double value) HWY_ATTR { return hn::Set(d, static_cast<Real>(value)); };
  const auto inertia = all(terms.inertia);
  const auto diffuse_x = all(terms.viscosity / (grid.x.spacing * grid.x.spacing));
  const auto diffuse_y = all(terms.viscosity / (grid.y.spacing * grid.y.spacing));
  const auto square_x = all(terms.density / (2 * grid.x.spacing));
  const auto square_y = all(terms.density / (2 * grid.y.spacing));
  const auto corner_x = all(terms.density / (4 * grid.x.spacing));
  const auto corner_y = all(terms.density / (4 * grid.y.spacing));
  const auto inside = hn::FirstN(d, grid.y.cells - j);
  // Grid::flare() in round geometry: of these rows' centres, of those below, and of their faces.
  const auto flare = [&](double offset) HWY_ATTR {
    const auto rows = hn::Iota(d, static_cast<Real>(j - grid.y.cells + offset));
    return round ? hn::IfThenElseZero(inside, all(1 / grid.y.spacing) / rows) : hn::Zero(d);
  };
  const auto flare_here = flare(0.5) * all(terms.viscosity / (2 * grid.y.spacing));
  const auto flare_below = flare(-0.5) * all(terms.viscosity / (2 * grid.y.spacing));
  const auto flare_corners = flare(0.5) * all(terms.density / 8);
  const auto flare_squares = flare(0) * all(terms.density);

  const std::ptrdiff_t stride = force.x.view<Real>().stride;
  const Real* ux = terms.u.x.view<Real>().origin;
  const Real* uy = terms.u.y.view<Real>().origin;
  const Real* wx = terms.w.x.view<Real>().origin;
  const Real* wy = terms.w.y.view<Real>().origin;
  Real* fx = force.x.view<Real>().origin;
  Real* fy = force.y.view<Real>().origin;
  const auto at = [&](const Real* place) HWY_ATTR { return hn::LoadU(d, place); };
  const auto linear = [&](const Real* u) HWY_ATTR {
    const auto centre = at(u);
    auto sum = inertia * centre;
    if constexpr (viscous) {
      sum = hn::MulAdd(diffuse_x, (at(u + stride) - centre) + (at(u - stride) - centre), sum);
      sum = hn::MulAdd(diffuse_y, (at(u + 1) - centre) + (at(u - 1) - centre), sum);
    }
    return sum;
  };

  std::ptrdiff_t k = columns.begin * stride + j;
  auto x_left = at(wx + k - stride);
  auto x_here = at(wx + k);
  auto y_here = at(wy + k);
  auto y_above_left = at(wy + k - stride + 1);
  auto corner = (x_here + at(wx + k - 1)) * (y_here + at(wy + k - stride));
  for (int i = columns.begin; i < columns.end; ++i, k += stride) {
    const auto x_right = at(wx + k + stride);
    const auto y_right = at(wy + k + stride);
    const auto y_above = at(wy + k + 1);
    const auto y_below = at(wy + k - 1);
    const auto corner_above = (at(wx + k + 1) + x_here) * (y_above + y_above_left);
    const auto corner_right = (x_right + at(wx + k + stride - 1)) * (y_right + y_here);

    auto sum_x = hn::NegMulAdd(square_x * (x_right + x_left), x_right - x_left, linear(ux + k));
    auto sum_y = hn::NegMulAdd(square_y * (y_above + y_below), y_above - y_below, linear(uy + k));
    sum_x = hn::NegMulAdd(corner_y, corner_above - corner, sum_x);
    sum_y = hn::NegMulAdd(corner_x, corner_right - corner, sum_y);
    if constexpr (round) {
      sum_x = hn::NegMulAdd(flare_corners, corner_above + corner, sum_x);
      sum_y = hn::NegMulAdd(flare_squares * y_here, y_here, sum_y);
    }
    if constexpr (round && viscous) {
      sum_x = hn::MulAdd(flare_here, at(ux + k + 1) - at(ux + k - 1), sum_x);
      sum_y = hn::MulAdd(flare_here, at(uy + k + 1) + at(uy + k), sum_y);
      sum_y = hn::NegMulAdd(flare_below, at(uy + k) + at(uy + k - 1), sum_y);
    }
    hn::Store(hn::IfThenElseZero(inside, sum_x), d, fx + k);
    hn::Store(hn::IfThenElseZero(inside, sum_y), d, fy + k);

    x_left = x_here;
    x_here = x_right;
    y_here = y_right;
    y_above_left = y_above;
    corner = corner_right;
  }
}

template <class Real>
void momentum_columns(const Momentum& terms, VectorField& force, Range columns) {
  constexpr int tile = 32;  // columns: keeps a sweep's neighbours in the first cache
  const Wide<Real> d;
  const int rows = force.grid().y.cells;
  const auto x = force.x.view<Real>();
  const auto y = force.y.view<Real>();
  constexpr std::array sweeps{momentum_rows<Real, false, false>, momentum_rows<Real, true, false>,
                              momentum_rows<Real, false, true>, momentum_rows<Real, true, true>};
  const auto sweep = sweeps[(force.grid().axisymmetric ? 2 : 0) + (terms.viscosity != 0 ? 1 : 0)];
  for (int first = columns.begin; first < columns.end; first += tile) {
    const Range part{first, std::min(first + tile, columns.end)};
    int j = 0;
    for (; j < rows; j += lanes<Real>) {
      sweep(terms, force, part, j);
    }
    for (; j < x.stride; j += lanes<Real>) {
      for (int i = part.begin; i < part.end; ++i) {
        hn::Store(hn::Zero(d), d, &x(i, j));
        hn::Store(hn::Zero(d), d, &y(i, j));
      }
    }
  }
  const int last = force.grid().x.cells;
  for (const auto& view : {x, y}) {
    if (columns.begin == 0 && columns.end > 0) {
      std::fill(view.column(-Grid::ghosts - 1), view.column(0), Real{0});
    }
    if (columns.end == last) {
      std::fill(view.column(last), view.column(last + Grid::ghosts + 1), Real{0});
    }
  }
}

void momentum(const Momentum& terms, VectorField& force, Range columns) {
  if (force.grid().precision == Precision::single) {
    momentum_columns<float>(terms, force, columns);
  } else {
    momentum_columns<double>(terms, force, columns);
  }
}

}  // namespace chyle::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace chyle {

HWY_EXPORT(momentum);

void explicit_momentum(const Momentum& terms, VectorField& force, Team& team) {
  team.split(force.grid().x.cells, [&](Range columns) {
    HWY_DYNAMIC_DISPATCH(momentum)(terms, force, columns);
  });
}

}  // namespace chyle
#endif
