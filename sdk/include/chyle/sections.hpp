#pragma once

#include <chyle/sensors.hpp>
#include <chyle/sites.hpp>

namespace chyle {

/// A face of the grid, and how much of what crosses it towards larger x or y counts for a line.
struct FaceShare {
  int axis;  ///< The one that crosses it.
  int i;
  int j;
  double share;

  /// m^2, of the whole face.
  [[nodiscard]] double area(const Grid& grid) const {
    return grid.weight(faces_across(axis), j) * grid.axis(1 - axis).spacing * grid.depth;
  }
};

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

  /// Whether both ends follow points. Its flow is then the kernel's, and not that of faces().
  [[nodiscard]] bool joins_points(int section) const {
    return end(section, 0).point >= 0 && end(section, 1).point >= 0;
  }

  /// Whatever a scheme moves through these faces adds up to what passes the line, where it is now.
  /// For lines round a region, that is just what the region gains. They last until the next call.
  [[nodiscard]] std::span<const FaceShare> faces(int section) const;

  /// What that flow carries of a scalar, and what diffuses the same way, in its unit times m^3/s.
  /// They are estimates from its present values, since only a scalar's type knows its own fluxes.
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
  mutable std::vector<std::vector<FaceShare>> faces_;
  mutable Vectors stations_;
  mutable Sensors sensors_;
};

/// The same estimates for any faces.
[[nodiscard]] double carried_through(std::span<const FaceShare> faces, const VectorField& velocity,
                                     const Scalar* scalar);
[[nodiscard]] double diffused_through(std::span<const FaceShare> faces, const Scalar& scalar);

/// The units in which a gauge may show a flow.
[[nodiscard]] inline std::vector<std::string> flow_units() {
  return {"m^3/s", "L/min", "mL/s", "mL/min", "µL/s", "µL/min", "µL/hr", "uL/s", "uL/min", "uL/hr"};
}

/// The unit of the volume that flows in one of them.
[[nodiscard]] inline std::string volume_unit(const std::string& flow_unit) {
  return flow_unit.substr(0, flow_unit.find('/'));
}

/// The index in Model::ports of the source that `setting` names, or an InputError.
[[nodiscard]] int port_named(const Setup& setup, const std::string& setting,
                             const std::string& source);

/// Refuses `setting` if one of its places is outside the domain.
void require_inside(const Setup& setup, const std::string& setting, const Sites& sites);

}  // namespace chyle
