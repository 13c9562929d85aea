#pragma once

#include <chyle/setup.hpp>

namespace chyle {

/// One-sided springs on leaflets' tips. They stand for the attachments that keep a real,
/// three-dimensional valve from folding back against the wall, or turning inside out.
class Buttress final : public ForceLaw {
public:
  struct Settings {
    Region on;
    double stiffness = 0;
    double reach = 0;

    void declare(Schema& schema) {
      schema.add("on", on, "The tips, such as valves.tips.");
      schema.add("stiffness", stiffness, "N/m", "Of each spring.").at_least(0);
      schema.add("reach", reach, "m", "How far from the midline a tip moves freely.").at_least(0);
    }
  };

  Buttress(Settings settings, Setup& setup)
      : settings_(std::move(settings)), points_(setup.points()), midline_(setup.grid().midline()) {
    // The tips of an absent valve are points of the wall, which needs no buttress.
    const std::string& name = settings_.on.name;
    const auto leaflets = points_.regions().find(name.substr(0, name.rfind('.')));
    if (name.ends_with(".tips") && leaflets != points_.regions().end()) {
      std::erase_if(settings_.on.points,
                    [&](int k) { return std::ranges::count(leaflets->second.points, k) == 0; });
    }
  }

  void add_forces(const Configuration& now, Vectors& forces) const override {
    for (const int k : settings_.on) {
      forces.col(k) -= settings_.stiffness * excess(now, k);
    }
  }

  [[nodiscard]] std::optional<double> energy(const Configuration& now) const override {
    double sum = 0;
    for (const int k : settings_.on) {
      sum += 0.5 * settings_.stiffness * excess(now, k).squaredNorm();
    }
    return sum;
  }

  bool add_stiffness(const Configuration& now, std::vector<Stiffness>& matrix) const override {
    for (const int k : settings_.on) {
      const Vector engaged = (excess(now, k).array() != 0).cast<double>();
      matrix.push_back({k, k, (settings_.stiffness * engaged).asDiagonal()});
    }
    return true;
  }

private:
  /// How far a tip is upstream of its start, and beyond its reach.
  [[nodiscard]] Vector excess(const Configuration& now, int k) const {
    const double height = now.position(1, k) - midline_;
    return {std::min(now.position(0, k) - points_.start(k).x(), 0.0),
            height - std::clamp(height, -settings_.reach, settings_.reach)};
  }

  Settings settings_;
  const Points& points_;
  double midline_;
};

}  // namespace chyle
