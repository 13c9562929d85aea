#include <chyle/dynamics.hpp>
#include <chyle/plugin.hpp>

/// Drift, kick, drift: the points move half a step, the fluid a whole one under their forces, and
/// the points the other half. Viscosity is by Crank-Nicolson, and advection by Euler.
class Verlet final : public chyle::Stepper {
public:
  using Settings = chyle::NoSettings;

  Verlet(Settings /*none*/, chyle::Setup& setup)
      : dynamics_(setup), state_(setup.state()), fluid_(setup.fluid()), force_(setup.grid()) {}

  void advance(const chyle::Step& step) override {
    const double dt = step.length;
    const double inertia = fluid_.density / dt;
    const double viscosity = fluid_.viscosity / 2;
    chyle::VectorField& u = state_.velocity;
    chyle::Vectors& position = state_.position;

    dynamics_.place(position);
    dynamics_.interpolate(u, state_.point_velocity);
    dynamics_.move(position, dt / 2, state_.point_velocity, position);

    dynamics_.place(position);
    dynamics_.momentum(u, inertia, viscosity, u, step.time + dt / 2, force_);
    dynamics_.spread(dynamics_.forces(position, step.time + dt / 2), force_);
    dynamics_.solve(inertia, viscosity, step.time + dt, force_, u, step.wants_pressure, dt / 2);

    dynamics_.interpolate(u, state_.point_velocity);
    dynamics_.move(position, dt / 2, state_.point_velocity, position);
  }

private:
  chyle::Dynamics dynamics_;
  chyle::State& state_;
  chyle::Fluid fluid_;
  chyle::VectorField force_;  ///< Made once, since a step allocates nothing.
};

CHYLE_PLUGIN(registry) {
  // Dynamics sees to both, given the time of the edges' pressures: the last argument of solve().
  registry.supports = {.open_edges = true, .axisymmetric = true};
  registry.add<Verlet>("starter", "Drift, kick, drift, with one solve.");
}
