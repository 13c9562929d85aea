#pragma once

#include <array>
#include <complex>

#include "axis_modes.hpp"

namespace chyle {

/// A transform between an axis's values and its modes, as tables for the tuned loops.
///
/// Every such transform is a complex Fourier transform between two sparse stages. It works on many
/// lines side by side, one in each lane of a vector, with half of them taken as imaginary parts. So
/// it needs no shuffle, which makes it several times as fast as a library's transform of one line.
template <class Real>
struct LinePlan {
  using Complex = std::complex<Real>;

  /// An output: the sum of up to two inputs, each times a factor.
  struct Terms {
    std::array<int, 2> inputs{};
    std::array<Complex, 2> factors{};
  };

  struct Stage {
    enum class Form : std::uint8_t { copy, single, pair };

    Form form = Form::copy;
    int first = 0;  ///< The first output's row.
    std::vector<Terms> outputs;
  };

  /// One radix of the Fourier transform, by decimation in frequency and in place.
  struct Pass {
    int radix;
    int span;                       ///< Between the points of a butterfly.
    std::vector<Complex> twiddles;  ///< For each place in a span, those of points 1 and on.
    std::vector<Complex> roots;     ///< For a radix with no code of its own: see odd_roots().
  };

  static constexpr int most_radix = 127;  ///< Past this prime, Bluestein's convolution is faster.

  int length = 0;  ///< Of the Fourier transform.
  std::vector<Pass> passes;
  Stage enter;
  Stage convolve;  ///< If it has outputs, the Fourier transform is taken again after it.
  Stage leave;

  /// `slots` are the axis's modes in any order, with empty ones for padding.
  LinePlan(const Axis& axis, const std::vector<Mode>& slots, bool on_faces, bool to_modes);
};

}  // namespace chyle
