#include "wall_coupling.hpp"

#include <array>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "wall_coupling.cpp"
#include <hwy/foreach_target.h>

#include <chyle/lanes-inl.hpp>

HWY_BEFORE_NAMESPACE();
namespace chyle::HWY_NAMESPACE {

constexpr int batch = WallCoupling::batch;

void fill(double* matrix, int columns, const double* of_rows, const double* of_columns,
          double ratio) {
  const Wide<double> d;
  for (int row = 0; row < batch; ++row, matrix += columns) {
    for (int n = 0; n < columns; n += lanes<double>) {
      const auto k = hn::Set(d, of_rows[row]) + hn::LoadU(d, of_columns + n);
      hn::Store(hn::Set(d, 1.0) / (k * (k + hn::Set(d, ratio))), d, matrix + n);
    }
  }
}

void apply(const WallCoupling::Products& pass) {
  const Wide<double> d;
  const std::ptrdiff_t columns = pass.columns;
  const double* in = pass.in;
  double* out = pass.out;
  for (int first = 0; first < pass.rows; first += batch) {
    const double* rows = pass.matrix + first * columns;
    std::array<hn::Vec<Wide<double>>, batch> sums{};
    sums.fill(hn::Zero(d));
    for (int n = 0; n < columns; n += lanes<double>) {
      const auto value = hn::LoadU(d, in + n);
      CHYLE_UNROLL for (int r = 0; r < batch; ++r) {
        sums[r] = hn::MulAdd(hn::Load(d, rows + r * columns + n), value, sums[r]);
      }
    }
    CHYLE_UNROLL for (int r = 0; r < batch; ++r) {
      const double product = hn::GetLane(hn::SumOfLanes(d, sums[r]));
      pass.products[first + r] = product;
      sums[r] = hn::Set(d, pass.offsets[first + r] + pass.weights[first + r] * product);
    }
    for (int n = 0; n < columns; n += lanes<double>) {
      auto total = hn::LoadU(d, out + n);
      CHYLE_UNROLL for (int r = 0; r < batch; ++r) {
        total = hn::MulAdd(hn::Load(d, rows + r * columns + n), sums[r], total);
      }
      hn::StoreU(total, d, out + n);
    }
  }
}

WallCoupling loops() { return {fill, apply}; }

}  // namespace chyle::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace chyle {

HWY_EXPORT(loops);

WallCoupling wall_coupling(bool tuned) {
  return tuned ? HWY_DYNAMIC_DISPATCH(loops)() : HWY_STATIC_DISPATCH(loops)();
}

}  // namespace chyle
#endif
