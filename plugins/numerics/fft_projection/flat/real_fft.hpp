#pragma once

#include "column_transform.hpp"

namespace chyle {

/// FFTW's functions for one precision.
template <class Real>
struct Fftw;

template <>
struct Fftw<double> {
  using Complex = fftw_complex;
  static constexpr auto plan_r2c = fftw_plan_dft_r2c_1d;
  static constexpr auto plan_c2r = fftw_plan_dft_c2r_1d;
  static constexpr auto r2c = fftw_execute_dft_r2c;
  static constexpr auto c2r = fftw_execute_dft_c2r;
};

template <>
struct Fftw<float> {
  using Complex = fftwf_complex;
  static constexpr auto plan_r2c = fftwf_plan_dft_r2c_1d;
  static constexpr auto plan_c2r = fftwf_plan_dft_c2r_1d;
  static constexpr auto r2c = fftwf_execute_dft_r2c;
  static constexpr auto c2r = fftwf_execute_dft_c2r;
};

/// The Fourier transform of real values, as pairs of real and imaginary parts. Both arrays start on
/// a cache line.
template <class Real>
class RealFft {
  using Complex = typename Fftw<Real>::Complex;

public:
  explicit RealFft(int length) : used_(2 * (length / 2 + 1)) {
    Aligned<Real> values(length);
    Aligned<Real> terms(slots());
    forward_.reset(
        Fftw<Real>::plan_r2c(length, values.data(), complex(terms.data()), FFTW_ESTIMATE));
    inverse_.reset(
        Fftw<Real>::plan_c2r(length, complex(terms.data()), values.data(), FFTW_ESTIMATE));
  }

  /// The terms, and zeros up to a multiple of two cache lines.
  [[nodiscard]] int slots() const { return round_up(used_, 128 / sizeof(Real)); }

  void forward(Real* values, Real* terms) const {
    Fftw<Real>::r2c(forward_.get(), values, complex(terms));
    std::fill(terms + used_, terms + slots(), Real{0});
  }

  /// Destroys the terms.
  void inverse(Real* terms, Real* values) const {
    Fftw<Real>::c2r(inverse_.get(), complex(terms), values);
  }

private:
  static Complex* complex(Real* values) { return reinterpret_cast<Complex*>(values); }

  int used_;
  Plan<Real> forward_;
  Plan<Real> inverse_;
};

}  // namespace chyle
