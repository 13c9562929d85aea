#if defined(CHYLE_FOURIER_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef CHYLE_FOURIER_INL
#undef CHYLE_FOURIER_INL
#else
#define CHYLE_FOURIER_INL
#endif

#include <hwy/cache_control.h>

#include <chyle/lanes-inl.hpp>
#include <numbers>

#include "loops.hpp"

HWY_BEFORE_NAMESPACE();
namespace chyle::HWY_NAMESPACE {

/// Carries out a LinePlan.
template <class Real>
class Fourier {
public:
  static constexpr int width = 2 * lanes<Real>;

  static void transform(const LinePlan<Real>& plan, Rows<const Real> from, Rows<Real> to,
                        Real* work, bool streams, const Ahead& ahead) {
    Fetcher fetcher(ahead, plan.length * static_cast<int>(plan.passes.size()));
    apply<false>(plan.enter, from, {work, width});
    take_passes(plan, work, fetcher);
    if (!plan.convolve.outputs.empty()) {
      Real* second = work + plan.length * width;
      apply<false>(plan.convolve, {work, width}, {second, width});
      take_passes(plan, work = second, fetcher);
    }
    (streams ? apply<true> : apply<false>)(plan.leave, {work, width}, to);
  }

  static void transpose(Rows<const Real> from, Rows<Real> to, int rows, int columns, Real factor) {
    constexpr int n = lanes<Real>;
    for (int row = 0; row < rows; row += n) {
      for (int column = 0; column < columns; column += n) {
        std::array<Vec, n> tile{};
        CHYLE_UNROLL for (int k = 0; k < n; ++k) { tile[k] = hn::Load(d, from[row + k] + column); }
        if constexpr (n > 1) {
          CHYLE_UNROLL for (int round = 1; round < n; round *= 2) {
            const std::array<Vec, n> old = tile;
            CHYLE_UNROLL for (int k = 0; k < n / 2; ++k) {
              tile[k] = ConcatEven(d, old[2 * k + 1], old[2 * k]);
              tile[k + n / 2] = ConcatOdd(d, old[2 * k + 1], old[2 * k]);
            }
          }
        }
        CHYLE_UNROLL for (int k = 0; k < n; ++k) {
          hn::Store(all(factor) * tile[k], d, to[column + k] + row);
        }
      }
    }
  }

private:
  using Plan = LinePlan<Real>;
  using Vec = hn::Vec<Wide<Real>>;
  static constexpr Wide<Real> d{};

  struct Point {
    Vec re;
    Vec im;

    HWY_INLINE Point operator+(const Point& other) const { return {re + other.re, im + other.im}; }
    HWY_INLINE Point operator-(const Point& other) const { return {re - other.re, im - other.im}; }
    /// this - i other, and this + i other
    [[nodiscard]] HWY_INLINE Point less_i(const Point& other) const {
      return {re + other.im, im - other.re};
    }
    [[nodiscard]] HWY_INLINE Point plus_i(const Point& other) const {
      return {re - other.im, im + other.re};
    }
    /// this + factor other
    [[nodiscard]] HWY_INLINE Point plus(Real factor, const Point& other) const {
      return {hn::MulAdd(all(factor), other.re, re), hn::MulAdd(all(factor), other.im, im)};
    }
    HWY_INLINE Point operator*(const std::complex<Real>& factor) const {
      const Vec a = all(factor.real());
      const Vec b = all(factor.imag());
      return {hn::NegMulAdd(b, im, a * re), hn::MulAdd(b, re, a * im)};
    }
  };

  /// Spreads an Ahead evenly over the points of all passes.
  class Fetcher {
  public:
    Fetcher(const Ahead& ahead, int points)
        : ahead_(ahead), gain_(256 * ahead.run * ahead.runs / points + 1) {}

    HWY_INLINE void after(int points) {
      for (due_ += points * gain_; due_ > 0 && ahead_.runs > 0; due_ -= 256 * 64) {
        __builtin_prefetch(ahead_.first + done_, 0, 2);
        done_ += 64;
        if (done_ >= ahead_.run) {
          ahead_.first += ahead_.stride;
          --ahead_.runs;
          done_ = 0;
        }
      }
    }

  private:
    Ahead ahead_;
    std::ptrdiff_t gain_;  ///< In 256ths of a byte, as is the next.
    std::ptrdiff_t due_ = 0;
    std::ptrdiff_t done_ = 0;
  };

  static HWY_INLINE Vec all(Real value) { return hn::Set(d, value); }
  static HWY_INLINE Point load(const Real* row) {
    return {hn::Load(d, row), hn::Load(d, row + lanes<Real>)};
  }

  template <bool streams = false>
  static HWY_INLINE void store(const Point& point, Real* row) {
    if constexpr (streams) {
      hn::Stream(point.re, d, row);
      hn::Stream(point.im, d, row + lanes<Real>);
    } else {
      hn::Store(point.re, d, row);
      hn::Store(point.im, d, row + lanes<Real>);
    }
  }

  template <bool streams>
  static void apply(const typename Plan::Stage& stage, Rows<const Real> from, Rows<Real> to) {
    using Form = typename Plan::Stage::Form;
    const auto for_each_output = [&](const auto& value) HWY_ATTR {
      Real* out = to[stage.first];
      for (const auto& terms : stage.outputs) {
        store<streams>(value(load(from[terms.inputs[0]]), terms), out);
        out += to.stride;
      }
    };
    if (stage.form == Form::copy) {
      for_each_output([](const Point& first, const auto& /*terms*/) HWY_ATTR { return first; });
    } else if (stage.form == Form::single) {
      for_each_output([](const Point& first, const auto& terms)
                          HWY_ATTR { return first * terms.factors[0]; });
    } else {
      for_each_output([from](const Point& first, const auto& terms) HWY_ATTR {
        const Point second = load(from[terms.inputs[1]]);
        const Point sum = (first * terms.factors[0]).plus(terms.factors[1].real(), second);
        const Vec b = all(terms.factors[1].imag());
        return Point{hn::NegMulAdd(b, second.im, sum.re), hn::MulAdd(b, second.re, sum.im)};
      });
    }
  }

  template <std::size_t radix>
  static HWY_INLINE std::array<Point, radix> butterfly(const std::array<Point, radix>& x) {
    if constexpr (radix == 2) {
      return {x[0] + x[1], x[0] - x[1]};
    } else if constexpr (radix == 3) {
      const Point sum = x[1] + x[2];
      const Point even = x[0].plus(-0.5, sum);
      const Point turned{(x[1] - x[2]).im, (x[2] - x[1]).re};
      constexpr Real sine = std::numbers::sqrt3_v<Real> / 2;
      return {x[0] + sum, even.plus(sine, turned), even.plus(-sine, turned)};
    } else if constexpr (radix == 4) {
      const Point sum = x[0] + x[2];
      const Point other = x[1] + x[3];
      return {sum + other, (x[0] - x[2]).less_i(x[1] - x[3]), sum - other,
              (x[0] - x[2]).plus_i(x[1] - x[3])};
    } else if constexpr (radix == 5) {
      constexpr Real c1 = (std::numbers::phi_v<Real> - 1) / 2;
      constexpr Real c2 = -std::numbers::phi_v<Real> / 2;
      constexpr auto s1 = static_cast<Real>(0.95105651629515357212);
      constexpr auto s2 = static_cast<Real>(0.58778525229247312917);
      const std::array sums{x[1] + x[4], x[2] + x[3]};
      const std::array gaps{x[1] - x[4], x[2] - x[3]};
      const Point near = x[0].plus(c1, sums[0]).plus(c2, sums[1]);
      const Point far = x[0].plus(c2, sums[0]).plus(c1, sums[1]);
      const Point first = Point{all(s1) * gaps[0].re, all(s1) * gaps[0].im}.plus(s2, gaps[1]);
      const Point second = Point{all(s2) * gaps[0].re, all(s2) * gaps[0].im}.plus(-s1, gaps[1]);
      return {x[0] + sums[0] + sums[1], near.less_i(first), far.less_i(second), far.plus_i(second),
              near.plus_i(first)};
    } else {
      const auto even = butterfly<4>({x[0], x[2], x[4], x[6]});
      const auto odd = butterfly<4>({x[1], x[3], x[5], x[7]});
      constexpr Real half = std::numbers::sqrt2_v<Real> / 2;
      const Point first = odd[1].less_i(odd[1]);
      const Point third = odd[3].plus_i(odd[3]);
      return {even[0] + odd[0],           even[1].plus(half, first), even[2].less_i(odd[2]),
              even[3].plus(-half, third), even[0] - odd[0],          even[1].plus(-half, first),
              even[2].plus_i(odd[2]),     even[3].plus(half, third)};
    }
  }

  template <int radix>
  static void take_pass(const typename Plan::Pass& pass, int length, Real* work, Fetcher& shared) {
    Fetcher fetcher = shared;
    const std::ptrdiff_t step = pass.span * width;
    const int span = pass.span;
    for (Real* block = work; block < work + length * width; block += radix * step) {
      const std::complex<Real>* twiddles = pass.twiddles.data();
      for (int place = 0; place < span; ++place, twiddles += radix - 1) {
        Real* first = block + place * width;
        std::array<Point, radix> x{};
        CHYLE_UNROLL for (int q = 0; q < radix; ++q) { x[q] = load(first + q * step); }
        x = butterfly<radix>(x);
        if (place > 0) {
          CHYLE_UNROLL for (int q = 1; q < radix; ++q) { x[q] = x[q] * twiddles[q - 1]; }
        }
        CHYLE_UNROLL for (int q = 0; q < radix; ++q) { store(x[q], first + q * step); }
        fetcher.after(radix);
      }
    }
    shared = fetcher;
  }

  /// For any odd radix. Points q and -q share their cosines, and so do terms k and -k.
  static void take_odd_pass(const typename Plan::Pass& pass, int length, Real* work,
                            Fetcher& fetcher) {
    const int radix = pass.radix;
    const int half = radix / 2;
    const std::ptrdiff_t step = pass.span * width;
    alignas(64) std::array<Real, Plan::most_radix * width>
        folded;  // sums and differences, by turns
    for (int n = 0; n < length / radix; ++n) {
      const int place = n % pass.span;
      Real* first = work + n / pass.span * radix * step + place * width;
      const auto put = [&](int k, const Point& term) HWY_ATTR {
        store(place > 0 ? term * pass.twiddles[place * (radix - 1) + k - 1] : term,
              first + k * step);
      };
      const Point start = load(first);
      Point total = start;
      for (int q = 1; q <= half; ++q) {
        const Point low = load(first + q * step);
        const Point high = load(first + (radix - q) * step);
        store(low + high, &folded[(2 * q - 2) * width]);
        store(low - high, &folded[(2 * q - 1) * width]);
        total = total + (low + high);
      }
      store(total, first);
      const std::complex<Real>* roots = pass.roots.data();
      for (int k = 1; k <= half; k += 4) {
        const Point zero{hn::Zero(d), hn::Zero(d)};
        std::array even{start, start, start, start};
        std::array odd{zero, zero, zero, zero};
        for (int q = 0; q < half; ++q, roots += 4) {
          const Point sum = load(&folded[2 * q * width]);
          const Point gap = load(&folded[(2 * q + 1) * width]);
          CHYLE_UNROLL for (int m = 0; m < 4; ++m) {
            even[m] = even[m].plus(roots[m].real(), sum);
            odd[m] = odd[m].plus(roots[m].imag(), gap);
          }
        }
        CHYLE_UNROLL for (int m = 0; m < 4; ++m) {
          if (k + m <= half) {
            put(k + m, even[m].plus_i(odd[m]));
            put(radix - k - m, even[m].less_i(odd[m]));
          }
        }
        fetcher.after(8);
      }
    }
  }

  static void take_passes(const Plan& plan, Real* work, Fetcher& fetcher) {
    for (const auto& pass : plan.passes) {
      (pass.radix == 8   ? take_pass<8>
       : pass.radix == 4 ? take_pass<4>
       : pass.radix == 2 ? take_pass<2>
       : pass.radix == 3 ? take_pass<3>
       : pass.radix == 5 ? take_pass<5>
                         : take_odd_pass)(pass, plan.length, work, fetcher);
    }
  }
};

}  // namespace chyle::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
