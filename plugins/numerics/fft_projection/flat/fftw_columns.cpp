#include "column_transform.hpp"
#include "real_fft.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "fftw_columns.cpp"
#include <hwy/foreach_target.h>

#include <chyle/lanes-inl.hpp>

HWY_BEFORE_NAMESPACE();
namespace chyle::HWY_NAMESPACE {

/// Real and imaginary parts obey the same real equations, so each is a slot.
template <class Real>
class PeriodicColumns final : public ColumnTransform<Real> {
public:
  explicit PeriodicColumns(const Basis& basis) : fft_(basis.axis.cells) {
    const int length = basis.axis.cells;
    for (int slot = 0; slot < fft_.slots(); ++slot) {
      this->eigenvalues.push_back(
          basis.eigenvalue(std::clamp(slot / 2, std::min(slot, 1), length / 2)));
    }
    this->round_trip = length;
    this->room = length + 1;
  }

  void forward(View<Real> rows, View<Real> modes, int count) const override {
    for (int i = 0; i < count; ++i) {
      fft_.forward(rows.column(i), modes.column(i));
    }
  }

  void inverse(View<Real> modes, View<Real> rows, int count) const override {
    for (int i = 0; i < count; ++i) {
      fft_.inverse(modes.column(i), rows.column(i));
    }
  }

private:
  RealFft<Real> fft_;
};

/// Every sine and cosine transform, by one real FFT of the column's own length (after Makhoul,
/// 1980). FFTW's own are slower, and allocate.
///
/// The core takes n values at cell centres to their cosine sums. It reads the even values upwards
/// and the odd ones downwards, transforms them, and turns term k by pi k / 2n, which gives the sums
/// k and n - k. Negating the odd values gives the sine sums instead. Its transpose serves values on
/// faces between unlike ends. In the other cases, neighbours are first added, which moves the
/// values half a cell and multiplies each mode by 2 cos(angle / 2).
template <class Real>
class ReflectedColumns final : public ColumnTransform<Real> {
public:
  explicit ReflectedColumns(const Basis& basis)
      : basis_(basis),
        n_(basis.axis.cells),
        fft_(n_),
        spare_(round_up(n_ + 2, 16)),
        slots_(fft_.slots()),
        gains_(slots_) {
    this->room = spare_ + slots_ + 16;
    this->eigenvalues.assign(slots_, basis.eigenvalue(basis.size() - 1));
    std::vector<double> scales(slots_);  // of the core's sums
    for (int slot = 0; slot < slots_; ++slot) {
      const int sum = slot % 2 == 0 ? slot / 2 : n_ - slot / 2;
      const bool real = slot != 1 && slot <= n_;  // the core has n sums
      const int mode = basis.mixed() ? (2 * slot < n_ ? 2 * slot : 2 * (n_ - slot) - 1)
                                     : (basis.odd(0) ? n_ - sum - 1 : sum);
      const bool used = (basis.mixed() ? slot < n_ : real) && mode < basis.size();
      if (used) {
        const bool moved = basis.on_faces != basis.mixed();
        this->eigenvalues[slot] = basis.eigenvalue(mode);
        gains_[slot] = static_cast<Real>(moved ? 0.5 / std::cos(basis.angle(mode) / 2) : 1);
        scales[slot] = basis.norm(mode) * (moved ? 0.5 / std::cos(basis.angle(mode) / 2) : 1);
      }
      if (basis.mixed()) {
        scales[slot] = real ? basis.norm(0) : 0;
      }
    }
    if (has_zigzag()) {
      this->eigenvalues[1] = basis.eigenvalue(n_);
    }
    make_turns(scales);
  }

  void forward(View<Real> rows, View<Real> modes, int count) const override {
    for (int i = 0; i < count; ++i) {
      (this->*(basis_.mixed() ? &ReflectedColumns::forward_mixed
                              : &ReflectedColumns::forward_like))(rows.column(i), modes.column(i),
                                                                  rows.origin + spare_);
    }
  }

  void inverse(View<Real> modes, View<Real> rows, int count) const override {
    for (int i = 0; i < count; ++i) {
      (this->*(basis_.mixed() ? &ReflectedColumns::inverse_mixed
                              : &ReflectedColumns::inverse_like))(modes.column(i), rows.column(i),
                                                                  rows.origin + spare_);
    }
  }

private:
  using Vec = hn::Vec<Wide<Real>>;
  using Turn = std::array<Aligned<Real>, 2>;  ///< Factors of each slot itself, and of its partner.
  static constexpr int width = lanes<Real>;

  static Vec at(const Real* place) { return hn::LoadU(Wide<Real>(), place); }
  static void put(Vec value, Real* place) { hn::StoreU(value, Wide<Real>(), place); }
  static Vec downwards(const Real* top) { return hn::Reverse(Wide<Real>(), at(top - width + 1)); }

  /// Between two pressure edges, the mode that changes sign from face to face is lost by adding
  /// neighbours. It is summed apart, and has slot 1.
  [[nodiscard]] bool has_zigzag() const { return basis_.size() > n_; }

  void make_turns(const std::vector<double>& scales) {
    for (int slot = 0; slot < slots_; ++slot) {
      const int k = slot / 2;
      const double angle = std::numbers::pi * k / (2 * n_);
      const double own = (slot % 2 == 0 ? 1 : -1) * std::cos(angle) * scales[slot];
      const double twice = k == 0 || 2 * k == n_ ? 1 : 0.5;  // the inverse FFT counts most twice
      // The sum at a column's even end counts half.
      const double end = basis_.mixed() && k == 0 ? 0.5 : 1;
      from_fft_[0].push_back(static_cast<Real>(own));
      from_fft_[1].push_back(static_cast<Real>(std::sin(angle) * scales[slot]));
      to_fft_[0].push_back(static_cast<Real>(own * twice * end));
      to_fft_[1].push_back(static_cast<Real>(std::sin(angle) * scales[slot ^ 1] * twice));
    }
  }

  void turn(const Turn& factors, Real* values) const {
    const Real* own = factors[0].data();
    const Real* partner = factors[1].data();
    for (int slot = 0, end = slots_; slot < end; slot += std::max(width, 2)) {
      if constexpr (width == 1) {
        const Real first = values[slot];
        values[slot] = own[slot] * first + partner[slot] * values[slot + 1];
        values[slot + 1] = own[slot + 1] * values[slot + 1] + partner[slot + 1] * first;
      } else {
        const Vec pairs = at(values + slot);
        const Vec swapped = hn::Reverse2(Wide<Real>(), pairs);
        put(hn::MulAdd(at(own + slot), pairs, at(partner + slot) * swapped), values + slot);
      }
    }
  }

  /// to[j] = from[j] + from[j + 1], for `count` of them.
  static void add_neighbours(const Real* from, Real* to, int count) {
    for (int j = 0; j < count; j += width) {
      put(at(from + j) + at(from + j + 1), to + j);
    }
  }

  void forward_like(Real* column, Real* modes, Real* spare) const {
    const Wide<Real> d;
    const int n = n_;
    const Real sign = basis_.odd(0) ? -1 : 1;
    Real zigzag = 0;
    if (has_zigzag()) {
      zigzag = sum_zigzag(column);
    } else if (basis_.on_faces) {
      column[0] = column[n] = 0;
    }
    if (basis_.on_faces) {
      add_neighbours(column, column, n);
    }
    int j = 0;
    for (; j + width <= n / 2; j += width) {
      Vec even;
      Vec odd;
      hn::LoadInterleaved2(d, column + 2 * j, even, odd);
      put(even, spare + j);
      put(hn::Reverse(d, odd) * hn::Set(d, sign), spare + n - j - width);
    }
    for (j *= 2; j < n; ++j) {
      spare[j % 2 == 0 ? j / 2 : n - 1 - j / 2] = j % 2 == 0 ? column[j] : sign * column[j];
    }
    fft_.forward(spare, modes);
    turn(from_fft_, modes);
    modes[1] = zigzag;
  }

  void inverse_like(Real* modes, Real* column, Real* spare) const {
    const Wide<Real> d;
    const int n = n_;
    const Real sign = basis_.odd(0) ? -1 : 1;
    const Real zigzag = modes[1] * static_cast<Real>(std::sqrt(1.0 / n));
    turn(to_fft_, modes);
    fft_.inverse(modes, spare);
    int j = 0;
    for (; j + width <= n / 2; j += width) {
      hn::StoreInterleaved2(at(spare + j), downwards(spare + n - 1 - j) * hn::Set(d, sign), d,
                            column + 2 * j);
    }
    for (j *= 2; j < n; ++j) {
      column[j] = j % 2 == 0 ? spare[j / 2] : sign * spare[n - 1 - j / 2];
    }
    if (basis_.on_faces) {
      column[-1] = sign * column[0];
      column[n] = sign * column[n - 1];
      const Vec extra = hn::Set(d, has_zigzag() ? zigzag : 0);
      for (j = n / width * width; j >= 0; j -= width) {
        put(at(column + j - 1) + at(column + j) + extra * alternating(j), column + j);
      }
    }
  }

  /// (-1)^j, from `first` on.
  static Vec alternating(int first) {
    const Real sign = first % 2 == 0 ? 1 : -1;
    return hn::OddEven(hn::Set(Wide<Real>(), -sign), hn::Set(Wide<Real>(), sign));
  }

  [[nodiscard]] Real sum_zigzag(const Real* column) const {
    const Wide<Real> d;
    Vec sum = hn::Zero(d);
    for (int j = 0; j < n_; j += width) {
      sum += hn::IfThenElseZero(hn::FirstN(d, n_ - j), at(column + j) * alternating(j));
    }
    const Real ends = ((n_ % 2 == 0 ? column[n_] : -column[n_]) - column[0]) / 2;
    return (hn::GetLane(hn::SumOfLanes(d, sum)) + ends) * static_cast<Real>(std::sqrt(1.0 / n_));
  }

  /// Faces k and n - k, counted from the even end, are a pair of the core's sums.
  void forward_mixed(Real* column, Real* modes, Real* spare) const {
    const int n = n_;
    const bool flipped = basis_.odd(0);
    if (!basis_.on_faces) {
      column[-1] = column[0];
      column[n] = column[n - 1];
      for (int j = n / width * width; j >= 0; j -= width) {
        put(at(column + j - 1) + at(column + j), column + j);
      }
    }
    column[flipped ? 0 : n] = 0;
    for (int k = 0; 2 * k <= n; k += width) {
      const Vec low = at(column + k);
      const Vec high = downwards(column + n - k);
      hn::StoreInterleaved2(flipped ? high : low, flipped ? low : high, Wide<Real>(),
                            spare + 2 * k);
    }
    std::fill(spare + n / 2 * 2 + 2, spare + slots_, Real{0});
    turn(to_fft_, spare);
    fft_.inverse(spare, modes);
    std::fill(modes + n, modes + slots_, Real{0});
    scale_centres(modes);
  }

  void inverse_mixed(Real* modes, Real* column, Real* spare) const {
    const Wide<Real> d;
    const int n = n_;
    const bool flipped = basis_.odd(0);
    scale_centres(modes);
    fft_.forward(modes, spare);
    turn(from_fft_, spare);
    int k = 0;
    for (; 2 * (k + width) <= n; k += width) {
      Vec first;
      Vec second;
      hn::LoadInterleaved2(d, spare + 2 * k, first, second);
      put(flipped ? second : first, column + k);
      put(hn::Reverse(d, flipped ? first : second), column + n - k - width + 1);
    }
    for (; 2 * k <= n; ++k) {
      column[flipped ? k : n - k] = spare[2 * k + 1];
      column[flipped ? n - k : k] = spare[2 * k];
    }
    if (!basis_.on_faces) {
      add_neighbours(column, column, n);
    }
  }

  void scale_centres(Real* modes) const {
    for (int slot = 0; slot < slots_ && !basis_.on_faces; slot += width) {
      put(at(modes + slot) * at(&gains_[slot]), modes + slot);
    }
  }

  Basis basis_;
  int n_;
  RealFft<Real> fft_;
  int spare_;  ///< Where the first column's room for work begins.
  int slots_;
  Aligned<Real> gains_;
  Turn from_fft_;
  Turn to_fft_;
};

template <class Real>
std::unique_ptr<ColumnTransform<Real>> columns_in(const Basis& basis) {
  if (basis.axis.periodic()) {
    return std::make_unique<PeriodicColumns<Real>>(basis);
  }
  return std::make_unique<ReflectedColumns<Real>>(basis);
}

std::unique_ptr<ColumnTransform<float>> singles(const Basis& basis) {
  return columns_in<float>(basis);
}

std::unique_ptr<ColumnTransform<double>> doubles(const Basis& basis) {
  return columns_in<double>(basis);
}

}  // namespace chyle::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace chyle {

HWY_EXPORT(singles);
HWY_EXPORT(doubles);

template <>
std::unique_ptr<ColumnTransform<float>> fftw_columns(const Basis& basis, bool tuned) {
  return tuned ? HWY_DYNAMIC_DISPATCH(singles)(basis) : HWY_STATIC_DISPATCH(singles)(basis);
}

template <>
std::unique_ptr<ColumnTransform<double>> fftw_columns(const Basis& basis, bool tuned) {
  return tuned ? HWY_DYNAMIC_DISPATCH(doubles)(basis) : HWY_STATIC_DISPATCH(doubles)(basis);
}

}  // namespace chyle
#endif
