#pragma once

#include <fftw3.h>

#include <chyle/grid.hpp>
#include <cmath>
#include <memory>
#include <numbers>

namespace chyle {

/// The eigenvectors of the second difference along one axis: waves if it is periodic. Between
/// mirrors they are cosines for values at cell centres, and sines for values that vanish on them.
struct Basis {
  Axis axis;
  bool vanishes;

  [[nodiscard]] bool sines() const { return vanishes && !axis.periodic(); }
  [[nodiscard]] int first() const { return sines() ? 1 : 0; }  ///< Of the nodes, and of the modes.
  [[nodiscard]] int size() const { return axis.cells - first(); }

  /// Radians for each cell.
  [[nodiscard]] double angle(int mode) const {
    return (axis.periodic() ? 2 : 1) * std::numbers::pi * mode / axis.cells;
  }

  /// Of minus the second derivative, 1/m^2.
  [[nodiscard]] double eigenvalue(int mode) const {
    return std::pow(2 * std::sin(angle(mode) / 2) / axis.spacing, 2);
  }

  /// What FFTW's transforms multiply by, there and back.
  [[nodiscard]] double round_trip() const { return (axis.periodic() ? 1.0 : 2.0) * axis.cells; }

  [[nodiscard]] fftw_r2r_kind forward() const {
    return axis.periodic() ? FFTW_R2HC : sines() ? FFTW_RODFT00 : FFTW_REDFT10;
  }

  [[nodiscard]] fftw_r2r_kind inverse() const {
    return axis.periodic() ? FFTW_HC2R : sines() ? FFTW_RODFT00 : FFTW_REDFT01;
  }
};

/// Plans are made with FFTW_ESTIMATE alone: timed ones differ from run to run, and so do their
/// bits.
struct PlanDeleter {
  void operator()(fftw_plan plan) const { fftw_destroy_plan(plan); }
  void operator()(fftwf_plan plan) const { fftwf_destroy_plan(plan); }
};

template <class Real>
using Plan =
    std::unique_ptr<std::conditional_t<std::is_same_v<Real, float>, fftwf_plan_s, fftw_plan_s>,
                    PlanDeleter>;

template <class Real>
using Aligned = std::vector<Real, Eigen::aligned_allocator<Real>>;

}  // namespace chyle
