#pragma once

#include <chyle/bins.hpp>
#include <chyle/triangulation.hpp>

#include "checks/fibres.hpp"

namespace chyle {

/// The checks of what holds fluid back, which in 3D is surfaces: that none stretches until fluid
/// passes it, leaks, crosses another, or is too coarse for its own folds.
class Walls {
public:
  Walls(Model& model, const std::vector<Fibres>& fibres);

  void inspect_start() { inspect(0, 0); }
  /// Sums what the ports put within each closed surface.
  void evolve(double length);
  void inspect(double elapsed, double speed);
  void finish(double /*speed*/) {}
  void add_doubts(std::vector<Warning>& /*doubts*/) const {}

private:
  /// A structure's, or one of its parts'.
  struct Surface {
    std::string name;
    Triangulation mesh;
    std::vector<int> divisions = {};
    std::vector<double> first_cosines = {};  ///< At each hinge.
    double first_volume = 0;                 ///< m^3; 0 if it cannot be watched.
    std::vector<std::size_t> ports = {};     ///< Whose mouths start within it.
  };

  void inspect_mesh(const Surface& surface);
  void inspect_volume(std::size_t index);
  void inspect_crossings();
  [[nodiscard]] std::string near(int point) const;

  Model& model_;
  std::vector<Surface> surfaces_;
  // In the State
  std::vector<double>& flows_;  ///< m^3/s: each port's, after the last step.
  std::vector<double>* books_;  ///< m^3: for each surface, what has entered, and what has passed.
  Triangulation all_;
  Bins bins_;
  std::vector<Vector> middles_;  ///< In cells, of all triangles.
};

}  // namespace chyle
