#include "move_points.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "move_points.cpp"
#include <hwy/foreach_target.h>

#include <chyle/lanes-inl.hpp>

HWY_BEFORE_NAMESPACE();
namespace chyle::HWY_NAMESPACE {

void move_points(const double* from, double length, const double* rate, double* to, int count) {
  for_each_vector<double>(0, count, [=](auto d, int k) HWY_ATTR {
    const auto moved =
        hn::MulAdd(hn::Set(d, length), hn::LoadU(d, rate + k), hn::LoadU(d, from + k));
    hn::StoreU(moved, d, to + k);
  });
}

}  // namespace chyle::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace chyle {

HWY_EXPORT(move_points);

void move_points(const double* from, double length, const double* rate, double* to, int count) {
  HWY_DYNAMIC_DISPATCH(move_points)(from, length, rate, to, count);
}

}  // namespace chyle
#endif
