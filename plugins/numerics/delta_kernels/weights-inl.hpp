#if defined(CHYLE_WEIGHTS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef CHYLE_WEIGHTS_INL
#undef CHYLE_WEIGHTS_INL
#else
#define CHYLE_WEIGHTS_INL
#endif

#include <chyle/lanes-inl.hpp>
#include <numbers>

#include "shapes.hpp"

HWY_BEFORE_NAMESPACE();
namespace chyle::HWY_NAMESPACE {

/// A kernel's weights for a vector of points. With r in [0, 1), weight n is that of the distance
/// width / 2 - 1 + r - n; those past the width are zero.
template <class Real>
struct Weights {
  using Vec = hn::Vec<Wide<Real>>;
  using Set = std::array<Vec, 6>;

  static HWY_INLINE Vec k(double value) { return hn::Set(Wide<Real>(), static_cast<Real>(value)); }

  /// By Taylor series about r = 1/2, to the last bit.
  static HWY_INLINE Set cosine(Vec r) {
    constexpr int terms = sizeof(Real) == 4 ? 4 : 8;
    const Vec angle = hn::MulAdd(r, k(std::numbers::pi / 2), k(-std::numbers::pi / 4));
    const Vec square = angle * angle;
    const auto coefficient = [](int power) {
      double value = (power / 2 % 2 == 0 ? 1 : -1) * std::numbers::sqrt2 / 8;
      for (int n = 2; n <= power; ++n) {
        value /= n;
      }
      return value;
    };
    constexpr auto series = [&] {
      std::array<double, 2 * terms + 2> all{};
      for (int power = 0; power < 2 * terms + 2; ++power) {
        all[power] = coefficient(power);
      }
      return all;
    }();
    Vec even = k(series[2 * terms]);
    Vec odd = k(series[2 * terms + 1]);
    CHYLE_UNROLL for (int n = terms - 1; n >= 0; --n) {
      even = hn::MulAdd(even, square, k(series[2 * n]));
      odd = hn::MulAdd(odd, square, k(series[2 * n + 1]));
    }
    const Vec sine = hn::MulAdd(odd, angle, even);
    const Vec cosine = hn::NegMulAdd(odd, angle, even);
    return {k(0.25) - sine, k(0.25) + cosine, k(0.25) + sine, k(0.25) - cosine, k(0), k(0)};
  }

  static HWY_INLINE Set peskin3(Vec r) {
    const Vec x = r - k(0.5);
    const Vec root = hn::Sqrt(k(1.0 / 36) - k(1.0 / 12) * x * x);
    const Vec side = k(1.0 / 3) - root;
    return {side - k(0.5) * x, k(1.0 / 3) + root + root, side + k(0.5) * x, k(0), k(0), k(0)};
  }

  static HWY_INLINE Set peskin4(Vec r) {
    const Vec root = hn::Sqrt(hn::MulAdd(k(1.0 / 16) * r, k(1) - r, k(1.0 / 64)));
    const Vec left = hn::NegMulAdd(k(0.25), r, k(0.375));
    const Vec right = k(0.5) - left;
    return {left - root, left + root, right + root, right - root, k(0), k(0)};
  }

  static HWY_INLINE Set peskin6(Vec r) {
    constexpr double moment = peskin6_moment;
    const Vec square = r * r;
    const Vec odd = (k(3 * moment - 1) + square) * r * k(1.0 / 12);
    const Vec other = (k(4 - 3 * moment) - square) * r * k(1.0 / 6);
    const Vec even = (k(moment) + square) * k(1.0 / 8);
    const Vec beta = k(2.25) - k(12) * even + (k(22.0 / 3 - 7 * moment) - k(7.0 / 3) * square) * r;
    const Vec gamma = (k((6 * moment - 11) / 32) + k(3.0 / 32) * square) * square +
                      k(2) * (odd * odd + other * other);
    const Vec tail = (hn::Sqrt(beta * beta - k(112) * gamma) - beta) * k(1.0 / 56);
    const Vec outer = even - k(1.0 / 16);
    return {tail + outer - odd,
            k(0.25) - k(3) * tail - other,
            k(2) * (tail - even) + k(0.625),
            k(2) * tail + k(0.25) + other,
            outer + odd - k(3) * tail,
            tail};
  }

  /// By the recurrence of Cox and de Boor.
  template <int width>
  static HWY_INLINE Set spline(Vec r) {
    Set weights{k(1), k(0), k(0), k(0), k(0), k(0)};
    CHYLE_UNROLL for (int degree = 1; degree < width; ++degree) {
      Vec carried = k(0);
      CHYLE_UNROLL for (int n = 0; n < degree; ++n) {
        const Vec falling = hn::NegMulAdd(r, k(1.0 / degree), k((n + 1.0) / degree)) * weights[n];
        const Vec rising = weights[n] - falling;
        weights[n] = carried + falling;
        carried = rising;
      }
      weights[degree] = carried;
    }
    return weights;
  }

  /// `use(weights)` for the shape, which is the same for a whole run, so the branch is free.
  template <class Use>
  static HWY_INLINE void of(Shape shape, Vec r, const Use& use) {
    switch (shape) {
      case Shape::cosine:
        return use(cosine(r));
      case Shape::peskin3:
        return use(peskin3(r));
      case Shape::peskin4:
        return use(peskin4(r));
      case Shape::peskin6:
        return use(peskin6(r));
      case Shape::spline2:
        return use(spline<2>(r));
      case Shape::spline3:
        return use(spline<3>(r));
      case Shape::spline4:
        return use(spline<4>(r));
      case Shape::spline5:
        return use(spline<5>(r));
      case Shape::spline6:
        return use(spline<6>(r));
    }
  }
};

}  // namespace chyle::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
