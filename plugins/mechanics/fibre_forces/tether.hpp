#pragma once

#include <chyle/on_surfaces.hpp>

#include "chains.hpp"

namespace chyle {

/// Springs that pull points back to where they started, with the force k ds (X0 - X).
class Tether final : public ForceLaw {
public:
  struct Settings : Tuning {
    Region on;
    HoldingStiffness stiffness;

    void declare(Schema& schema) {
      schema.add("on", on, "The structure or region that it acts on.");
      stiffness.declare(schema);
      Tuning::declare(schema);
    }
  };

  Tether(const Settings& settings, Setup& setup) : chain_{&setup.team()} {
    const Points& points = setup.points();
    const std::vector<double> springs = settings.stiffness.springs(setup, settings.on);
    for (const int k : settings.on) {
      anchors_.push_back({k, springs[anchors_.size()], points.start(k)});
    }
    loose_ = chain_.take(
        anchors_, [&](const Chain::Link& anchor) { return anchor.index < points.active(); },
        [&](const Chain::Link& anchor) {
          return settings.tuned ? std::optional(anchor) : std::nullopt;
        });
  }

  void add_forces(const Configuration& now, Vectors& forces) const override {
    add_chain_tether(chain_, now.position, forces);
    for (const auto& [k, stiffness, start] : loose_) {
      forces.col(k) += stiffness * (start - now.position.col(k));
    }
  }

  [[nodiscard]] std::optional<double> energy(const Configuration& now) const override {
    double sum = 0;
    for (const auto& [k, stiffness, start] : anchors_) {
      sum += 0.5 * stiffness * (start - now.position.col(k)).squaredNorm();
    }
    return sum;
  }

  bool add_stiffness(const Configuration& /*now*/, std::vector<Stiffness>& matrix) const override {
    for (const auto& [k, stiffness, start] : anchors_) {
      matrix.push_back({k, k, stiffness * Matrix::Identity()});
    }
    return true;
  }

  [[nodiscard]] bool has_constant_stiffness() const override { return true; }

private:
  std::vector<Chain::Link> anchors_;
  std::vector<Chain::Link> loose_;
  Chain chain_;
};

}  // namespace chyle
