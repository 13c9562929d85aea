#pragma once

#include "checks/flat/crossings.hpp"
#include "checks/flat/leaks.hpp"
#include "checks/flat/passages.hpp"
#include "checks/flat/rigid_walls.hpp"

namespace chyle {

/// The checks of what holds fluid back. In a flat box, that is any curve.
class Walls {
public:
  Walls(Model& model, const std::vector<Fibres>& fibres)
      : crossings_(model, fibres), leaks_(model, fibres), passages_(model, fibres), rigid_(model) {}

  void inspect_start() { crossings_.inspect(); }

  void evolve(double length) {
    leaks_.evolve(length);
    rigid_.evolve(length);
  }

  /// `elapsed` seconds after the last inspection. `speed` is the flow's top speed.
  void inspect(double elapsed, double speed) {
    crossings_.inspect();
    leaks_.inspect();
    passages_.inspect(elapsed, speed);
    rigid_.inspect(speed);
  }

  void finish(double speed) { passages_.judge(0.01, speed); }
  void add_doubts(std::vector<Warning>& doubts) const { rigid_.add_doubts(doubts); }

private:
  Crossings crossings_;
  Leaks leaks_;
  Passages passages_;
  RigidWalls rigid_;
};

}  // namespace chyle
