#include "row_stencil.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "row_stencil.cpp"
#include <hwy/foreach_target.h>

#include <chyle/lanes-inl.hpp>

HWY_BEFORE_NAMESPACE();
namespace chyle::HWY_NAMESPACE {

/// A column's lower ghosts end the column before it in memory, so they are done with that one.
template <class Real>
void apply_rows(const Field& diagonals, Range columns, const Field& in, Field& out, bool adds) {
  const Wide<Real> d;
  const auto matrix = diagonals.view<Real>();
  const auto from = in.view<Real>();
  const auto to = out.view<Real>();
  const int cells = in.grid().x.cells;
  const int begin = columns.begin == 0 ? -Grid::ghosts : columns.begin;
  const int end = columns.end == cells ? cells + Grid::ghosts : columns.end;
  for (int j = 0; j < from.stride && columns.begin < columns.end; j += lanes<Real>) {
    const auto below = hn::Load(d, &matrix(0, j));
    const auto own = hn::Load(d, &matrix(1, j));
    const auto above = hn::Load(d, &matrix(2, j));
    for (int i = begin; i < end; ++i) {
      auto sum = adds ? hn::Load(d, &to(i, j)) : hn::Zero(d);
      sum = hn::MulAdd(below, hn::LoadU(d, &from(i, j - 1)), sum);
      sum = hn::MulAdd(above, hn::LoadU(d, &from(i, j + 1)), sum);
      hn::Store(hn::MulAdd(own, hn::Load(d, &from(i, j)), sum), d, &to(i, j));
    }
  }
}

RowStencil::Loop row_loop(Precision precision) {
  return precision == Precision::single ? apply_rows<float> : apply_rows<double>;
}

}  // namespace chyle::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace chyle {
namespace {

Grid three_columns_of(Grid grid) {
  grid.x.cells = 3;
  return grid;
}

}  // namespace

HWY_EXPORT(row_loop);

RowStencil::RowStencil(const Grid& grid, bool tuned)
    : diagonals_(three_columns_of(grid), Location::centre),
      loop_(tuned ? HWY_DYNAMIC_DISPATCH(row_loop)(grid.precision)
                  : HWY_STATIC_DISPATCH(row_loop)(grid.precision)) {}

void RowStencil::set(int j, int offset, double value) {
  diagonals_.set(1 + offset + (j < 0 ? 1 : 0), j, value);
}

void RowStencil::apply(Range columns, const Field& in, Field& out, bool adds) const {
  loop_(diagonals_, columns, in, out, adds);
}

}  // namespace chyle
#endif
