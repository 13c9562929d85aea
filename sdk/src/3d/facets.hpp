#pragma once

#include <chyle/field.hpp>
#include <chyle/team.hpp>
#include <memory>
#include <span>

namespace CHYLE_SPACE {

/// The flux through triangles, and its adjoint: the force of a pressure on them.
///
/// A flux is that of composite cubic B-splines whose weights are taken as linear between the
/// corners, and integrated exactly. That is Esirkepov's (2001) way to deposit a current, with one
/// more dimension. So the fluxes out of any closed mesh add up to the sources within it, to
/// rounding, and a pressure that is uniform in each compartment moves no fluid. No quadrature comes
/// near that.
class Facets {
public:
  /// In cells. What is stretched beyond it is cut short.
  static constexpr double widest = 11.9;

  virtual ~Facets() = default;

  /// Each has its corners as columns, anticlockwise round its normal.
  virtual void place(std::span<const Matrix> triangles) = 0;
  /// Adds each pressure, along its triangle's normal, to a force density, ghosts included.
  virtual void spread(std::span<const double> pressures, VectorField& density) = 0;
  /// m^3/s. The field's ghosts must be filled.
  virtual void find_fluxes(const VectorField& velocity, std::span<double> fluxes) = 0;
};

[[nodiscard]] std::unique_ptr<Facets> make_facets(const Grid& grid, Team& team, int count);

}  // namespace CHYLE_SPACE
