#if defined(CHYLE_MATRIX_COLUMNS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef CHYLE_MATRIX_COLUMNS_INL
#undef CHYLE_MATRIX_COLUMNS_INL
#else
#define CHYLE_MATRIX_COLUMNS_INL
#endif

#include <chyle/lanes-inl.hpp>

#include "radial_modes.hpp"

HWY_BEFORE_NAMESPACE();
namespace chyle::HWY_NAMESPACE {

/// Eight sums at a time keep both multipliers busy. Returns the values done in each column.
template <class Real, int vectors>
int multiply_strip(View<const Real> matrix, int terms, View<Real> in, View<Real> out, int count) {
  constexpr int columns = 8 / vectors;
  constexpr int width = lanes<Real>;
  const Wide<Real> d;
  for (int i = 0; i < count; i += columns) {
    std::array<hn::Vec<Wide<Real>>, 8> sums{};
    CHYLE_UNROLL for (auto& sum : sums) { sum = hn::Zero(d); }
    for (int term = 0; term < terms; ++term) {
      CHYLE_UNROLL for (int n = 0; n < 8; ++n) {
        sums[n] = hn::MulAdd(hn::Set(d, in(i + n / vectors, term)),
                             hn::Load(d, &matrix(term, n % vectors * width)), sums[n]);
      }
    }
    CHYLE_UNROLL for (int n = 0; n < 8; ++n) {
      hn::StoreU(sums[n], d, &out(i + n / vectors, n % vectors * width));
    }
  }
  return vectors * width;
}

/// out = matrix * in, for a multiple of 8 columns. The matrix has `length` values, in whole cache
/// lines, for each value of a column of `in`.
template <class Real>
void multiply_columns(const Aligned<Real>& matrix, View<Real> in, View<Real> out, int count,
                      int length) {
  const int terms = static_cast<int>(matrix.size()) / length;
  for (int k = 0; k < length;) {
    const auto strip =
        k + 2 * lanes<Real> <= length ? multiply_strip<Real, 2> : multiply_strip<Real, 1>;
    k += strip({matrix.data() + k, length}, terms, in, {out.origin + k, out.stride}, count);
  }
}

/// The transform across a round box.
template <class Real>
class RadialColumns final : public ColumnTransform<Real> {
public:
  explicit RadialColumns(const Basis& basis)
      : first_(basis.first()),
        slots_(round_up(basis.size(), 128 / sizeof(Real))),
        rows_(round_up(basis.size(), 64 / sizeof(Real))) {
    const RadialModes modes(basis);
    const int size = basis.size();
    for (int a = 0; a < size; ++a) {
      for (int b = 0; b < slots_; ++b) {
        forward_.push_back(static_cast<Real>(b < size ? modes.projections(b, a) : 0));
      }
      for (int b = 0; b < rows_; ++b) {
        inverse_.push_back(static_cast<Real>(b < size ? modes.shapes(b, a) : 0));
      }
    }
    for (int slot = 0; slot < slots_; ++slot) {
      this->eigenvalues.push_back(modes.eigenvalues[std::min(slot, size - 1)]);
    }
    this->room = basis.axis.cells + 1;
  }

  void forward(View<Real> rows, View<Real> modes, int count) const override {
    multiply_columns<Real>(forward_, {&rows(0, first_), rows.stride}, modes, round_up(count, 8),
                           slots_);
  }

  void inverse(View<Real> modes, View<Real> rows, int count) const override {
    multiply_columns<Real>(inverse_, modes, {&rows(0, first_), rows.stride}, round_up(count, 8),
                           rows_);
  }

private:
  int first_;
  int slots_;
  int rows_;
  Aligned<Real> forward_;
  Aligned<Real> inverse_;
};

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
      multiply_columns<Real>(matrices[parity], {in.origin + parity * padded_, in.stride},
                             {out.origin + parity * padded_, out.stride}, count, padded_);
    }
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
