#include "mask.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "masked.cpp"
#include <hwy/foreach_target.h>

#include <chyle/lanes-inl.hpp>

HWY_BEFORE_NAMESPACE();
namespace chyle::HWY_NAMESPACE {

template <class Real>
void masked_in(const Mask& mask, double factor, const VectorField& field, VectorField& force,
               Range columns) {
  const Wide<Real> d;
  const auto coefficient = hn::Set(d, static_cast<Real>(factor));
  const std::ptrdiff_t words = words_in_line(force.grid());
  const int rows = force.grid().y.cells;
  const std::array u{field.x.view<Real>(), field.y.view<Real>()};
  const std::array f{force.x.view<Real>(), force.y.view<Real>()};
  const std::uint64_t* lines = mask.data();
  for (int i = columns.begin; i < columns.end; ++i) {
    for (int j = 0; j < rows; j += lanes<Real>) {
      CHYLE_UNROLL for (int c = 0; c < 2; ++c) {
        const std::uint64_t bits = lines[(2 * i + c) * words + (j >> 6)] >> (j & 63);
        const auto marked = hn::LoadMaskBits(d, reinterpret_cast<const std::uint8_t*>(&bits));
        const auto value = hn::IfThenElseZero(marked, hn::Load(d, &u[c](i, j)));
        hn::Store(hn::MulAdd(coefficient, value, hn::Load(d, &f[c](i, j))), d, &f[c](i, j));
      }
    }
  }
}

void masked(const Mask& mask, double factor, const VectorField& field, VectorField& force,
            Range columns) {
  (force.grid().precision == Precision::single ? masked_in<float> : masked_in<double>)(mask, factor,
                                                                                       field, force,
                                                                                       columns);
}

}  // namespace chyle::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace chyle {

HWY_EXPORT(masked);

void add_masked(const Mask& mask, double factor, const VectorField& field, VectorField& force,
                Range columns) {
  HWY_DYNAMIC_DISPATCH(masked)(mask, factor, field, force, columns);
}

}  // namespace chyle
#endif
