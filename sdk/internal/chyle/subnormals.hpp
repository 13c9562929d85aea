#pragma once

#if defined(__x86_64__)
#include <pmmintrin.h>
#endif

namespace chyle {

/// While one exists, its thread rounds subnormal numbers to zero. Decaying fields reach them in
/// single precision, and some processors then run a hundred times slower.
class FlushSubnormals {
public:
#if defined(__x86_64__)
  /// With `false`, the thread does not, for as long.
  explicit FlushSubnormals(bool flush = true) {
    constexpr unsigned modes = _MM_FLUSH_ZERO_ON | _MM_DENORMALS_ZERO_ON;
    _mm_setcsr(flush ? previous_ | modes : previous_ & ~modes);
  }
  ~FlushSubnormals() { _mm_setcsr(previous_); }
  FlushSubnormals(const FlushSubnormals&) = delete;
  FlushSubnormals& operator=(const FlushSubnormals&) = delete;

private:
  unsigned previous_ = _mm_getcsr();
#else
  explicit FlushSubnormals(bool /*flush*/ = true) {}
#endif
};

}  // namespace chyle
