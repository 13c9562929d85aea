#include "column_transform.hpp"

namespace chyle {
namespace {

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

/// Real and imaginary parts obey the same real equations, so each is a slot. Between mirrors, a
/// column is first continued to twice its length: FFTW's own sine and cosine transforms are slower,
/// and allocate.
template <class Real>
class FftwColumns final : public ColumnTransform<Real> {
  using Complex = typename Fftw<Real>::Complex;

public:
  explicit FftwColumns(const Basis& basis) : basis_(basis) {
    const int length = static_cast<int>(basis.round_trip());
    const int slots = round_up(2 * (length / 2 + 1), 128 / sizeof(Real));
    for (int slot = 0; slot < slots; ++slot) {
      this->eigenvalues.push_back(
          basis.eigenvalue(std::clamp(slot / 2, std::min(slot, 1), length / 2)));
    }
    this->round_trip = length;
    Aligned<Real> rows(length);
    Aligned<Real> modes(slots);
    forward_.reset(Fftw<Real>::plan_r2c(length, rows.data(), complex(modes.data()), FFTW_ESTIMATE));
    inverse_.reset(Fftw<Real>::plan_c2r(length, complex(modes.data()), rows.data(), FFTW_ESTIMATE));
  }

  void forward(View<Real> rows, View<Real> modes, int count) const override {
    const int n = basis_.axis.cells;
    for (int i = 0; i < count; ++i) {
      Real* column = rows.column(i);
      if (basis_.sines()) {
        column[0] = column[n] = 0;
        for (int j = 1; j < n; ++j) {
          column[2 * n - j] = -column[j];
        }
      } else if (!basis_.axis.periodic()) {
        std::reverse_copy(column, column + n, column + n);
      }
      Fftw<Real>::r2c(forward_.get(), column, complex(modes.column(i)));
    }
  }

  void inverse(View<Real> modes, View<Real> rows, int count) const override {
    for (int i = 0; i < count; ++i) {
      Fftw<Real>::c2r(inverse_.get(), complex(modes.column(i)), rows.column(i));
    }
  }

private:
  static Complex* complex(Real* values) { return reinterpret_cast<Complex*>(values); }

  Basis basis_;
  Plan<Real> forward_;
  Plan<Real> inverse_;
};

}  // namespace

template <class Real>
std::unique_ptr<ColumnTransform<Real>> fftw_columns(const Basis& basis) {
  return std::make_unique<FftwColumns<Real>>(basis);
}

template std::unique_ptr<ColumnTransform<float>> fftw_columns(const Basis&);
template std::unique_ptr<ColumnTransform<double>> fftw_columns(const Basis&);

}  // namespace chyle
