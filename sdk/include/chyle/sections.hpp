#pragma once

#include <chyle/sensors.hpp>
#include <chyle/sites.hpp>

namespace chyle {

/// Straight lines across a flow. Each joins two sites, and moves with them.
class Sections {
public:
  /// Takes the sites two by two, or refuses `setting`.
  Sections(Setup& setup, const std::string& setting, Sites ends);

  [[nodiscard]] int size() const { return static_cast<int>(ends_.size()) / 2; }
  [[nodiscard]] const Site& end(int section, int which) const { return ends_[2 * section + which]; }
  [[nodiscard]] double width(int section) const { return span(section).norm(); }

  /// Labels them "name 1", "name 2" and so on, at their upper or their lower ends.
  void label(Output& output, const std::string& name, bool above) const;

  /// Pa, at its middle.
  [[nodiscard]] double pressure(int section) const;

  /// m^3/s towards larger x; or towards larger y, if the line starts nearer level than upright.
  /// In round geometry, it is through the surface that the line sweeps.
  [[nodiscard]] double flow(int section) const { return carried(section, nullptr); }

  /// What that flow carries of a scalar, and what diffuses the same way, in its unit times m^3/s.
  [[nodiscard]] double carried(int section, const Scalar* scalar) const;
  [[nodiscard]] double diffused(int section, const Scalar& scalar) const;

  /// A scalar's mean over the line, or over the surface that it sweeps.
  [[nodiscard]] double mean(int section, const Scalar& scalar) const;

private:
  /// Spreads stations along a line, about half a cell apart, and returns how many.
  int set_stations(int section) const;
  [[nodiscard]] Vector start(int section) const;
  [[nodiscard]] Vector span(int section) const;

  const Model& model_;
  std::vector<Site> ends_;
  std::vector<double>
      factors_;  ///< From the flow towards each line's right to the one that counts.
  mutable Vectors stations_;
  mutable Sensors sensors_;
};

/// The units in which a gauge may show a flow.
[[nodiscard]] inline std::vector<std::string> flow_units() {
  return {"m^3/s", "L/min", "mL/s", "mL/min", "µL/s", "µL/min", "µL/hr", "uL/s", "uL/min", "uL/hr"};
}

/// Refuses `setting` if one of its places is outside the domain.
void require_inside(const Setup& setup, const std::string& setting, const Sites& sites);

}  // namespace chyle
