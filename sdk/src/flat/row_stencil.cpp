#include "row_stencil.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "row_stencil.cpp"
#include <hwy/foreach_target.h>

#include <chyle/lanes-inl.hpp>

HWY_BEFORE_NAMESPACE();
namespace chyle::HWY_NAMESPACE {

template <class Real>
void apply_rows(const Field& diagonals, RowStencil::Patch patch, const Field& in, Field& out,
                bool adds) {
  const Wide<Real> d;
  const auto matrix = diagonals.view<Real>();
  const auto from = in.view<Real>();
  const auto to = out.view<Real>();
  for (int i = patch.columns.begin; i < patch.columns.end; ++i) {
    for (int j = patch.rows.begin; j < patch.rows.end; j += lanes<Real>) {
      auto sum = adds ? hn::Load(d, &to(i, j)) : hn::Zero(d);
      CHYLE_UNROLL for (int n = 0; n < 3; ++n) {
        sum = hn::MulAdd(hn::Load(d, &matrix(n, j)), hn::LoadU(d, &from(i, j + n - 1)), sum);
      }
      hn::Store(sum, d, &to(i, j));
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

}  // namespace chyle
#endif
