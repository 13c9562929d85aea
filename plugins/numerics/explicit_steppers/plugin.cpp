#include <chyle/dynamics.hpp>
#include <chyle/plugin.hpp>

namespace {

/// Peskin's (2002) second-order scheme: backward Euler to the middle of the step, and then
/// Crank-Nicolson across it with everything else taken at the middle.
class Midpoint final : public chyle::Stepper {
public:
  using Settings = chyle::NoSettings;

  Midpoint(Settings /*none*/, chyle::Setup& setup)
      : dynamics_(setup),
        state_(setup.state()),
        fluid_(setup.fluid()),
        middle_(state_.position),
        middle_velocity_(setup.grid()),
        force_(setup.grid()) {}

  void advance(const chyle::Step& step) override {
    const double dt = step.length;
    const double half_time = step.time + dt / 2;
    const auto [density, viscosity] = fluid_;
    chyle::VectorField& u = state_.velocity;

    dynamics_.place(state_.position);
    dynamics_.interpolate(u, state_.point_velocity);
    if (dynamics_.porous()) {
      dynamics_.seep(state_.position, dynamics_.forces(state_.position, step.time),
                     state_.point_velocity);
    }
    dynamics_.move(state_.position, dt / 2, state_.point_velocity, middle_);
    dynamics_.place(middle_);
    chyle::Vectors& forces = dynamics_.forces(middle_, half_time);

    dynamics_.momentum(u, 2 * density / dt, 0, u, step.time, force_);
    dynamics_.spread(forces, force_);
    dynamics_.solve_to_middle(2 * density / dt, viscosity, half_time, force_, middle_velocity_);

    dynamics_.momentum(u, density / dt, viscosity / 2, middle_velocity_, half_time, force_);
    dynamics_.spread(forces, force_);
    dynamics_.solve(density / dt, viscosity / 2, step.time + dt, force_, u, step.wants_pressure,
                    dt / 2);

    dynamics_.interpolate(middle_velocity_, state_.point_velocity);
    dynamics_.seep(middle_, forces, state_.point_velocity);
    dynamics_.move(state_.position, dt, state_.point_velocity, state_.position);
  }

private:
  chyle::Dynamics dynamics_;
  chyle::State& state_;
  chyle::Fluid fluid_;
  chyle::Vectors middle_;
  chyle::VectorField middle_velocity_;
  chyle::VectorField force_;
};

/// First order, with one solve: backward Euler for viscosity, and the points move with the new
/// velocity. Where stiffness holds the step far below what accuracy asks, that is enough.
class Euler final : public chyle::Stepper {
public:
  using Settings = chyle::NoSettings;

  Euler(Settings /*none*/, chyle::Setup& setup)
      : dynamics_(setup), state_(setup.state()), fluid_(setup.fluid()), force_(setup.grid()) {}

  void advance(const chyle::Step& step) override {
    const double inertia = fluid_.density / step.length;
    chyle::VectorField& u = state_.velocity;

    dynamics_.place(state_.position);
    dynamics_.momentum(u, inertia, 0, u, step.time, force_);
    chyle::Vectors& forces = dynamics_.forces(state_.position, step.time);
    dynamics_.spread(forces, force_);
    dynamics_.solve(inertia, fluid_.viscosity, step.time + step.length, force_, u,
                    step.wants_pressure);
    dynamics_.interpolate(u, state_.point_velocity);
    dynamics_.seep(state_.position, forces, state_.point_velocity);
    dynamics_.move(state_.position, step.length, state_.point_velocity, state_.position);
  }

private:
  chyle::Dynamics dynamics_;
  chyle::State& state_;
  chyle::Fluid fluid_;
  chyle::VectorField force_;
};

}  // namespace

CHYLE_PLUGIN(registry) {
  registry.supports = {.open_edges = true, .axisymmetric = true, .porous_walls = true};
  registry.job = "Time steppers";
  registry.add<Midpoint>("midpoint", "Second order and explicit, with two solves a step.")
      .preferred = "for soft structures";
  registry.add<Euler>("euler", "First order and explicit, with one solve a step.");
}
