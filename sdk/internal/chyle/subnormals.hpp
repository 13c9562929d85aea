#pragma once

#if defined(__x86_64__)
#include <pmmintrin.h>
#elif defined(__aarch64__)
#include <fpu_control.h>
#endif

namespace chyle {

/// While one exists, its thread rounds subnormal numbers to zero. Decaying fields reach them in
/// single precision, and some processors then run a hundred times slower.
class FlushSubnormals {
public:
  /// With `false`, the thread does not, for as long.
  explicit FlushSubnormals(bool flush = true) {
    set_control(flush ? previous_ | modes : previous_ & ~modes);
  }
  ~FlushSubnormals() { set_control(previous_); }
  FlushSubnormals(const FlushSubnormals&) = delete;
  FlushSubnormals& operator=(const FlushSubnormals&) = delete;

private:
#if defined(__x86_64__)
  static constexpr unsigned modes = _MM_FLUSH_ZERO_ON | _MM_DENORMALS_ZERO_ON;
  static unsigned control() { return _mm_getcsr(); }
  static void set_control(unsigned bits) { _mm_setcsr(bits); }
#elif defined(__aarch64__)
  static constexpr unsigned modes = 1U << 24;  // FZ, in the register FPCR
  static unsigned control() {
    fpu_control_t bits = 0;
    _FPU_GETCW(bits);
    return bits;
  }
  static void set_control(unsigned bits) { _FPU_SETCW(bits); }
#else
  static constexpr unsigned modes = 0;
  static unsigned control() { return 0; }
  static void set_control(unsigned /*bits*/) {}
#endif

  unsigned previous_ = control();
};

}  // namespace chyle
