#include "checks/net_forces.hpp"

#include <fmt/ranges.h>

namespace chyle {

NetForces::NetForces(Model& model) : model_(model) {
  for (const Member* law : model.all(Kind::force)) {
    if (law->as<ForceLaw>().is_internal()) {
      laws_.push_back(law);
      forces_.resize(dimensions, model.points.size());
    }
  }
}

void NetForces::inspect(double time) {
  constexpr double most_share = 0.1;  // of the sum of the forces' sizes
  State& state = model_.state;
  for (const Member* law : laws_) {
    forces_.setZero();
    law->as<ForceLaw>().add_forces({state.position, state.point_velocity, time}, forces_);
    model_.points.reflect(forces_);
    const Vector net = forces_.rowwise().sum();
    const double gross = forces_.cwiseAbs().sum();
    // In balance, as a taut flat sheet is, a law's forces are rounding alone.
    const auto is_rounding = [&] {
      const auto energy = law->as<ForceLaw>().energy({state.position, state.point_velocity, time});
      return gross * model_.grid.x.spacing < 1e-10 * std::abs(energy.value_or(0));
    };
    if (net.norm() > most_share * gross && !state.has_warned("net_force", law->key) &&
        !is_rounding()) {
      state.warn({"net_force", law->key,
                  fmt::format("{} acts within a structure, yet at t = {:.4g} s its forces add up "
                              "to ({:.2g}) N, which pushes the structure from nowhere.",
                              law->key, time, fmt::join(net, ", ")),
                  "Check what the law assumes, with 'chyle plugins TYPE'. One that pulls towards "
                  "the box's midline needs a structure that is symmetric about that line."});
    }
  }
}

}  // namespace chyle
