#if defined(CHYLE_FOLDED_COLUMNS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef CHYLE_FOLDED_COLUMNS_INL
#undef CHYLE_FOLDED_COLUMNS_INL
#else
#define CHYLE_FOLDED_COLUMNS_INL
#endif

#include <chyle/lanes-inl.hpp>

#include "column_transform.hpp"

HWY_BEFORE_NAMESPACE();
namespace chyle::HWY_NAMESPACE {

/// The sine or cosine transform of short columns, as a matrix product. Every other mode is
/// symmetric about the column's middle, and the rest antisymmetric. So the column is folded into a
/// sum and a difference, which halves the work.
template <class Real>
class FoldedColumns final : public ColumnTransform<Real> {
public:
  static constexpr int most_rows = 256;

  /// FFTW overtakes the product at about 128 rows, unless their number has a large prime factor.
  static bool suits(const Basis& basis) {
    int rest = basis.axis.cells;
    for (const int prime : {2, 3, 5, 7, 11, 13}) {
      while (rest % prime == 0) {
        rest /= prime;
      }
    }
    return !basis.axis.periodic() && !basis.mixed() &&
           basis.size() <= (rest == 1 ? most_rows / 2 : most_rows);
  }

  explicit FoldedColumns(const Basis& basis)
      : first_(basis.first()),
        last_(basis.end() - 1),
        half_((basis.size() + 1) / 2),
        padded_(round_up(half_, 64 / sizeof(Real))) {
    const auto mode_of = [&](int parity, int slot) { return parity + 2 * slot; };
    const auto shape = [&](int mode, int row) {
      const double phase = basis.angle(mode) * (row + (basis.on_faces ? 0 : 0.5));
      return mode >= basis.size()
                 ? 0
                 : basis.norm(mode) * (basis.odd(0) ? std::sin(phase) : std::cos(phase));
    };
    this->room = basis.axis.cells + 1;
    for (const int parity : {0, 1}) {
      for (int a = 0; a < half_; ++a) {
        // The middle row folds onto itself.
        const double share = first_ + a == last_ - a ? 0.5 : basis.weight(first_ + a);
        for (int b = 0; b < padded_; ++b) {
          forward_[parity].push_back(
              static_cast<Real>(share * shape(mode_of(parity, b), first_ + a)));
          inverse_[parity].push_back(static_cast<Real>(shape(mode_of(parity, a), first_ + b)));
        }
      }
      for (int slot = 0; slot < padded_; ++slot) {
        this->eigenvalues.push_back(
            basis.eigenvalue(std::min(mode_of(parity, slot), basis.size() - 1)));
      }
    }
  }

  void forward(View<Real> rows, View<Real> modes, int count) const override {
    count = round_up(count, 8);
    const Wide<Real> d;
    alignas(64) std::array<Real, tile_columns * most_rows> storage;
    const View<Real> folded{storage.data(), 2 * padded_};
    for (int k = 0; k < half_; k += width) {
      for (int i = 0; i < count; ++i) {
        const auto low = hn::LoadU(d, &rows(i, first_ + k));
        const auto high = hn::Reverse(d, hn::LoadU(d, &rows(i, last_ - k - width + 1)));
        hn::Store(low + high, d, &folded(i, k));
        hn::Store(low - high, d, &folded(i, padded_ + k));
      }
    }
    multiply(forward_, folded, modes, count);
  }

  void inverse(View<Real> modes, View<Real> rows, int count) const override {
    count = round_up(count, 8);
    const Wide<Real> d;
    alignas(64) std::array<Real, tile_columns * most_rows> storage;
    const View<Real> folded{storage.data(), 2 * padded_};
    multiply(inverse_, modes, folded, count);
    // Lanes past the middle hold the right values for their rows too, so the overlap is harmless.
    for (int k = 0; k < half_; k += width) {
      for (int i = 0; i < count; ++i) {
        const auto symmetric = hn::Load(d, &folded(i, k));
        const auto antisymmetric = hn::Load(d, &folded(i, padded_ + k));
        hn::StoreU(symmetric + antisymmetric, d, &rows(i, first_ + k));
        hn::StoreU(hn::Reverse(d, symmetric - antisymmetric), d, &rows(i, last_ - k - width + 1));
      }
    }
  }

private:
  static constexpr int width = lanes<Real>;
  using Matrices = std::array<Aligned<Real>, 2>;

  void multiply(const Matrices& matrices, View<Real> in, View<Real> out, int count) const {
    for (const int parity : {0, 1}) {
      for (int k = 0; k < padded_;) {
        const Real* matrix = matrices[parity].data() + k;
        const View<Real> from{in.origin + parity * padded_, in.stride};
        const View<Real> to{out.origin + parity * padded_ + k, out.stride};
        k += k + 2 * width <= padded_ ? multiply<2>(matrix, from, to, count)
                                      : multiply<1>(matrix, from, to, count);
      }
    }
  }

  /// Eight sums at a time keep both multipliers busy. Returns the slots done.
  template <int vectors>
  int multiply(const Real* matrix, View<Real> in, View<Real> out, int count) const {
    constexpr int columns = 8 / vectors;
    const Wide<Real> d;
    const int terms = half_;
    const int stride = padded_;
    for (int i = 0; i < count; i += columns) {
      std::array<hn::Vec<Wide<Real>>, 8> sums;
      CHYLE_UNROLL for (auto& sum : sums) { sum = hn::Zero(d); }
      for (int term = 0; term < terms; ++term) {
        CHYLE_UNROLL for (int n = 0; n < 8; ++n) {
          sums[n] = hn::MulAdd(hn::Set(d, in(i + n / vectors, term)),
                               hn::Load(d, matrix + term * stride + n % vectors * width), sums[n]);
        }
      }
      CHYLE_UNROLL for (int n = 0; n < 8; ++n) {
        hn::Store(sums[n], d, &out(i + n / vectors, n % vectors * width));
      }
    }
    return vectors * width;
  }

  int first_;
  int last_;
  int half_;
  int padded_;
  Matrices forward_;
  Matrices inverse_;
};

}  // namespace chyle::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
