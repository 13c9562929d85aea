#pragma once

#include <chyle/model.hpp>

namespace CHYLE_SPACE {

/// The 3D build has no solve under Constraints, and refuses a model that has one.
class HeldFluid : public FluidSolver {
public:
  [[nodiscard]] static std::unique_ptr<HeldFluid> of(Model& model, FluidSolver& /*solver*/) {
    for (const auto& [law, constraint] : model.all_of<Constraint>()) {
      throw InputError(law->key +
                       " holds points rigidly, which only a flat box can. Use a tether.");
    }
    return nullptr;
  }

  virtual void expect_middle() = 0;
  virtual void expect_length(double length) = 0;
  virtual void take_out(Vectors& forces) = 0;
  virtual void put_back(Vectors& forces) const = 0;
  virtual void move_points(Vectors& velocities) = 0;
  [[nodiscard]] virtual double outer_mean(const Field& field) = 0;
};

}  // namespace CHYLE_SPACE
