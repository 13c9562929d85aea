#pragma once

#include <chyle/model.hpp>

namespace chyle {

/// Watches the flow at the curves that Constraints hold. A rigid wall stands for a sharp one only
/// while no fluid is forced through it, and the layer beside it is thicker than the kernel.
class RigidWalls {
public:
  explicit RigidWalls(Model& model);

  void evolve(double length);

  /// `speed` is the flow's top_speed().
  void inspect(double speed);

  void add_doubts(std::vector<Warning>& doubts) const;

private:
  struct Wall {
    std::string key;
    std::vector<Segment> segments;
    std::vector<Segment> probed;  ///< A few of them.
    Vectors& passing;  ///< m/s: the flow on both sides of those, less the wall's own velocity.
    double& change;    ///< m/s: the sum of that flow's changes.
    double& travel;    ///< m: the integral of its size over time.
  };

  /// The flow through a wall, in m/s.
  struct Seepage {
    double mean = 0;
    double fastest = 0;  ///< Over a few cells,
    int point = 0;       ///< which are near this.
  };

  [[nodiscard]] Seepage seepage_of(const Wall& wall) const;
  [[nodiscard]] Vector velocity_past(const Segment& segment, double cells) const;

  Model& model_;
  std::vector<Wall> walls_;
};

}  // namespace chyle
