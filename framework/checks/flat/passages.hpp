#pragma once

#include <chyle/bins.hpp>
#include "checks/fibres.hpp"

namespace chyle {

/// Watches for flow through a gap of a few cells, between two curves or a curve and an edge.
/// A kernel thickens each wall by over half a cell, so such a gap resists far too much. A valve
/// is narrow whenever it shuts, so what counts is how much of the run's flow passes while it is.
class Passages {
public:
  Passages(Model& model, const std::vector<Fibres>& all);

  /// `elapsed` is the time since the last inspection, and `speed` the flow's top speed.
  void inspect(double elapsed, double speed);

  /// Warns, if the flow at its top speed has gone at least `least` cells. One whose top speed has
  /// fallen to a hundredth of that in the gap was only settling, as a vessel at rest does.
  void judge(double least, double speed);

private:
  /// What is kept for each structure: how far fluid has gone through its fastest gap, m; how far at
  /// the flow's top speed, while it bordered a long one; and the Gap at its fastest.
  enum Kept : std::uint8_t {
    through_any,
    through_channel,
    fastest,
    width,
    middle_x,
    middle_y,
    fields
  };

  /// A point of a wall, about a cell from the next.
  struct Station {
    int point;
    Segment along;
    int owner;
    int wall;
    double distance;  ///< Cells from its wall's start, as laid out.
    double lap;       ///< A closed wall's whole length, likewise; else infinite.
    bool end;
    bool solid = false;  ///< Whether a solid lies on its left, where there is then no gap.
  };

  /// The gap with the fastest flow that a structure borders now.
  struct Gap {
    double speed = 0;  ///< m/s, past its walls.
    double width = 0;  ///< Cells.
    Vector middle = Vector::Zero();
    int parallel = 0;  ///< How many pairs of stations face each other squarely, with flow between.
  };

  [[nodiscard]] static std::vector<Station> stations_of(const Model& model,
                                                        const std::vector<Fibres>& all);
  [[nodiscard]] double slant(int station, const Vector& across) const;
  /// `across` goes from the station to the far wall, in cells; that wall moves at `far_velocity`.
  void note(int station, const Vector& across, const Vector& far_velocity, double slant,
            double speed);
  void note_edges(int station, double speed);

  Model& model_;
  const std::vector<Fibres>& all_;
  std::vector<Station> stations_;
  std::vector<Vector> places_;  ///< In cells.
  std::vector<Gap> gaps_;
  Bins bins_;
  /// In the State: [structure][Kept], and last, how far the flow has gone at its top speed, m.
  std::vector<double>& travelled_;
};

}  // namespace chyle
