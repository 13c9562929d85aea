#pragma once

#include <chyle/setup.hpp>

#include "chains.hpp"

namespace chyle {

/// Each corner has the energy k |D - D0|^2 / (2 ds^3), where D = X- - 2 X + X+. It is linear, so a
/// curve that is bent at rest resists being turned.
class Bending final : public ForceLaw {
public:
  struct Settings : FibreSettings {
    void declare(Schema& schema) {
      FibreSettings::declare(schema, "N m^2", "The flexural rigidity.");
    }
  };

  Bending(const Settings& settings, Setup& setup)
      : active_(setup.points().active()), chain_{&setup.team()} {
    for (const auto& [in, out] : settings.on.corners()) {
      Hinge& hinge = hinges_.emplace_back(Hinge{
          {in.from, in.to, out.to}, settings.stiffness / std::pow(in.spacing, 3), Vector::Zero()});
      hinge.rest = hinge.bend(setup.state().position);
    }
    if (hinges_.empty()) {
      setup.reject("on", "has no curve of three points or more.");
    }
    loose_ = chain_.take(
        hinges_, [&](const Hinge& hinge) { return matters(hinge); },
        [&](const Hinge& hinge) -> std::optional<Chain::Link> {
          const auto [before, middle, after] = hinge.points;
          if (!settings.tuned || std::abs(before - middle) != 1 || before + after != 2 * middle) {
            return std::nullopt;
          }
          return {{middle, hinge.stiffness, hinge.rest}};
        });
  }

  void add_forces(const Configuration& now, Vectors& forces) const override {
    add_chain_bending(chain_, now.position, forces);
    for (const Hinge& hinge : loose_) {
      const Vector moment = hinge.stiffness * hinge.bend(now.position);
      for (int n = 0; n < 3; ++n) {
        forces.col(hinge.points[n]) -= stencil[n] * moment;
      }
    }
  }

  [[nodiscard]] std::optional<double> energy(const Configuration& now) const override {
    double sum = 0;
    for (const Hinge& hinge : hinges_) {
      sum += 0.5 * hinge.stiffness * hinge.bend(now.position).squaredNorm();
    }
    return sum;
  }

  bool add_stiffness(const Configuration& /*now*/, std::vector<Stiffness>& matrix) const override {
    for (const Hinge& hinge : hinges_) {
      for (int n = 0; n < 9 && matters(hinge); ++n) {
        matrix.push_back({hinge.points[n / 3], hinge.points[n % 3],
                          hinge.stiffness * stencil[n / 3] * stencil[n % 3] * Matrix::Identity()});
      }
    }
    return true;
  }

  [[nodiscard]] bool has_constant_stiffness() const override { return true; }

private:
  static constexpr std::array<double, 3> stencil{1, -2, 1};

  struct Hinge {
    std::array<int, 3> points;
    double stiffness;  ///< N/m
    Vector rest;       ///< m

    [[nodiscard]] Vector bend(const Vectors& x) const {
      return (x.col(points[0]) - x.col(points[1])) + (x.col(points[2]) - x.col(points[1])) - rest;
    }
  };

  [[nodiscard]] bool matters(const Hinge& hinge) const {
    return std::ranges::min(hinge.points) < active_;
  }

  int active_;
  std::vector<Hinge> hinges_;
  std::vector<Hinge> loose_;
  Chain chain_;
};

}  // namespace chyle
