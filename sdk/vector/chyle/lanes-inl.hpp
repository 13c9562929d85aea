// For tuned loops. Like Highway's own headers, it is compiled once for each vector target.
// An array of vectors needs `{}`: on ARM, its implicit constructor lacks the target and fails to
// compile.
#if defined(CHYLE_LANES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef CHYLE_LANES_INL
#undef CHYLE_LANES_INL
#else
#define CHYLE_LANES_INL
#endif

#include <hwy/highway.h>

#define CHYLE_UNROLL _Pragma("GCC unroll 16")

HWY_BEFORE_NAMESPACE();
namespace chyle::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

/// Vectors of at most 64 bytes, to which fields are aligned and padded.
template <class Real>
using Wide = hn::CappedTag<Real, 64 / sizeof(Real)>;

template <class Real>
constexpr int lanes = static_cast<int>(hn::MaxLanes(Wide<Real>()));

/// Calls `body(tag, k)` for whole vectors from `begin`, and lane by lane for the rest up to `end`.
template <class Real, class Body>
HWY_INLINE void for_each_vector(int begin, int end, const Body& body) {
  int k = begin;
  for (; k + lanes<Real> <= end; k += lanes<Real>) {
    body(Wide<Real>(), k);
  }
  for (; k < end; ++k) {
    body(hn::CappedTag<Real, 1>(), k);
  }
}

}  // namespace chyle::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
