#pragma once

#include "checks/fibres.hpp"

namespace chyle {

/// The checks of what holds fluid back. In 3D, fibres hold none, so there is nothing to watch.
class Walls {
public:
  Walls(Model& /*model*/, const std::vector<Fibres>& /*fibres*/) {}

  void inspect_start() {}
  void evolve(double /*length*/) {}
  void inspect(double /*elapsed*/, double /*speed*/) {}
  void finish(double /*speed*/) {}
  void add_doubts(std::vector<Warning>& /*doubts*/) const {}
};

}  // namespace chyle
