#pragma once

#include <chyle/setup.hpp>

namespace chyle {

/// Keeps each leaflet a little apart from its mirror image. Two curves within a fraction of a cell
/// share their kernels and move as one, so a valve that shuts fully sticks, and then bursts open.
/// The force is k ds d^2 / c, where d is how far a point is within c of the midline.
class LeafletContact final : public ForceLaw {
public:
  struct Settings {
    Region on;
    double stiffness = 0;
    double gap = 1;

    void declare(Schema& schema) {
      schema.add("on", on, "The leaflets, such as valves.");
      schema.add("stiffness", stiffness, "N/m^2", "Per length of curve.").at_least(0);
      schema.add("gap", gap, "At which they touch, in cells. A kernel seals a gap of about one.")
          .positive()
          .optional();
    }
  };

  LeafletContact(Settings settings, Setup& setup)
      : settings_(std::move(settings)),
        points_(setup.points()),
        midline_(setup.grid().midline()),
        clearance_(settings_.gap * setup.grid().y.spacing / 2) {}

  void add_forces(const Configuration& now, Vectors& forces) const override {
    for (const int k : settings_.on) {
      forces(1, k) += side(k) * strength(k) * std::pow(depth(now, k), 2);
    }
  }

  [[nodiscard]] std::optional<double> energy(const Configuration& now) const override {
    double sum = 0;
    for (const int k : settings_.on) {
      sum += strength(k) * std::pow(depth(now, k), 3) / 3;
    }
    return sum;
  }

  bool add_stiffness(const Configuration& now, std::vector<Stiffness>& matrix) const override {
    for (const int k : settings_.on) {
      matrix.push_back({k, k, Vector(0, 2 * strength(k) * depth(now, k)).asDiagonal()});
    }
    return true;
  }

  [[nodiscard]] bool is_internal() const override { return true; }

private:
  [[nodiscard]] double side(int k) const { return points_.start(k).y() < midline_ ? -1 : 1; }
  [[nodiscard]] double strength(int k) const {
    return settings_.stiffness * points_.length(k) / clearance_;
  }
  [[nodiscard]] double depth(const Configuration& now, int k) const {
    return std::max(clearance_ - side(k) * (now.position(1, k) - midline_), 0.0);
  }

  Settings settings_;
  const Points& points_;
  double midline_;
  double clearance_;  ///< m
};

}  // namespace chyle
