#pragma once

namespace chyle {

using VesselSections = Sections;
using ValveGaps = Sections;

/// What a closed wall holds.
class Lumen {
public:
  Lumen(const Setup& setup, const std::string& setting, const Region& wall)
      : model_(setup.model()) {
    if (wall.curves.size() != 1 || !encloses(wall.curves[0])) {
      setup.reject(setting, "needs one curve that closes inside the box.");
    }
    wall_ = wall.curves[0];
  }

  [[nodiscard]] double volume() const { return wall_.volume(model_.state.position, model_.grid); }

private:
  const Model& model_;
  Curve wall_;
};

}  // namespace chyle
