#pragma once

#include <chyle/model.hpp>
#include <chyle/network.hpp>
#include <string>
#include <vector>

/// What each interface asks of its components. The checks need no test framework. Their random
/// inputs are seeded and scaled to the model, and they leave its state as they found it.
namespace CHYLE_SPACE::testing {

/// One sentence for each promise that is broken.
using Faults = std::vector<std::string>;

/// To compare with, so that a failing test prints the faults.
inline const Faults no_faults;

/// The check below that suits the member's kind.
[[nodiscard]] Faults check(Model& model, Member& member);

/// Each point stands for some length, and neighbours on a curve are apart, but by under two cells.
/// So are the corners of each triangle, which run anticlockwise.
[[nodiscard]] Faults check_structure(Model& model, const std::string& name);

/// Spreading and interpolation are adjoint, spreading keeps the total force, and a uniform flow
/// is interpolated exactly, across periodic edges too.
[[nodiscard]] Faults check_coupling(Model& model, const Coupling& coupling);

/// In a rough flow, with a step that crosses many cells, its values stay finite, it leaves the flow
/// alone, and a step that is rolled back repeats. If it is `conserved` (a closed box, and nothing
/// that makes or takes it), its total holds too, and it makes no new extreme.
[[nodiscard]] Faults check_scalar(Model& model, Scalar& scalar, bool conserved = false);

/// It sets every unit, depends on the time and the state alone, and repeats with its period.
[[nodiscard]] Faults check_schedule(Model& model, const Schedule& schedule);

/// Its equations are finite and repeat, and their derivatives are those of their values, or else
/// left out as 0. What enters one with two ends leaves it, or swells its volume.
[[nodiscard]] Faults check_part(Model& model, Member& part);

/// It adds to the forces, which are minus the gradient of its energy if it has one. Its stiffness,
/// if it has one, is symmetric and not negative, and lists the same blocks each time. A
/// PorousLaw's mobilities are symmetric and not negative too.
[[nodiscard]] Faults check_force(Model& model, const ForceLaw& law);

/// Its port keeps the box's volume, and it adds momentum inside the grid alone, up to and on any
/// pressure edge. What it exchanges with a scalar is finite, at a rate that is not negative.
[[nodiscard]] Faults check_source(Model& model, const Source& source);

/// Its solution meets every equation of StokesProblem, on the grid's own edges, whatever was
/// solved before.
[[nodiscard]] Faults check_fluid(Model& model, FluidSolver& solver);

/// The fluid gains the impulse of the force laws, and a step that is rolled back repeats. With no
/// force law, a shear wave drifts and decays at the right rate, and carries the points.
/// The model must be periodic and have no source, and its forces must be soft.
///
/// In a box with open edges it checks these instead: each step ends with the edges' velocities of
/// its end, their pressures are those of its later half, and a step that is rolled back repeats.
/// Give the edges conditions that change with time, by Edges::set().
[[nodiscard]] Faults check_stepper(Model& model, Stepper& stepper);

/// It leaves the flow alone, keeps what it remembers in the state, and declares what it writes.
[[nodiscard]] Faults check_diagnostic(Model& model, Diagnostic& diagnostic, const Output& output);

}  // namespace CHYLE_SPACE::testing
