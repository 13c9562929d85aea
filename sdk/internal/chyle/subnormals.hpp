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
  FlushSubnormals() { _mm_setcsr(previous_ | _MM_FLUSH_ZERO_ON | _MM_DENORMALS_ZERO_ON); }
  ~FlushSubnormals() { _mm_setcsr(previous_); }
  FlushSubnormals(const FlushSubnormals&) = delete;
  FlushSubnormals& operator=(const FlushSubnormals&) = delete;

private:
  unsigned previous_ = _mm_getcsr();
#endif
};

}  // namespace chyle
