#pragma once

#include <fftw3.h>

#include <chyle/grid.hpp>
#include <cmath>
#include <memory>
#include <numbers>

namespace chyle {

/// The eigenvectors of the second difference along one axis: waves if it is periodic, and otherwise
/// sines or cosines, which are odd or even about each end. Walls and velocity edges count as
/// mirrors here, and a pressure edge is a mirror of the other sign. Across a round box
/// they are RadialModes.
struct Basis {
  Axis axis;
  /// True for values on the faces across the axis, such as the stream function and the velocity
  /// along the axis. False for values at cell centres, such as the pressure.
  bool on_faces;
  bool radial = false;  ///< Whether the high end is the axis of a round box.

  [[nodiscard]] static Basis of(const Grid& grid, int axis, bool on_faces) {
    return {grid.axis(axis), on_faces, axis == 1 && grid.axisymmetric};
  }

  [[nodiscard]] bool odd(int end) const {
    return !axis.periodic() && axis.prescribed(end) == on_faces;
  }
  [[nodiscard]] bool mixed() const { return odd(0) != odd(1); }

  /// The nodes that are unknown. There are as many modes.
  [[nodiscard]] int first() const { return on_faces ? axis.first_free_face() : 0; }
  [[nodiscard]] int end() const { return on_faces ? axis.end_of_free_faces() : axis.cells; }
  [[nodiscard]] int size() const { return end() - first(); }

  /// A node on an edge stands for half a cell. The other factor is Grid::weight().
  [[nodiscard]] double weight(int node) const {
    return (on_faces && !axis.periodic() && node % axis.cells == 0 ? 0.5 : 1) *
           (radial ? 1 - (node + (on_faces ? 0 : 0.5)) / axis.cells : 1);
  }

  /// Radians for each cell. Modes count from 0.
  [[nodiscard]] double angle(int mode) const {
    const double half_waves =
        axis.periodic() ? 2 * mode : mode + (odd(0) ? 0.5 : 0) + (odd(1) ? 0.5 : 0);
    return std::numbers::pi * half_waves / axis.cells;
  }

  /// Of minus the second derivative, 1/m^2.
  [[nodiscard]] double eigenvalue(int mode) const {
    return std::pow(2 * std::sin(angle(mode) / 2) / axis.spacing, 2);
  }

  /// What makes a sine or a cosine orthonormal.
  [[nodiscard]] double norm(int mode) const {
    const bool level = !mixed() && (mode + (odd(0) ? 1 : 0)) % axis.cells == 0;
    return std::sqrt((level ? 1.0 : 2.0) / axis.cells);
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
