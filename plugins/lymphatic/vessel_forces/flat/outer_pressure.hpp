#pragma once

#include <chyle/relation.hpp>
#include <chyle/sensors.hpp>
#include <chyle/vector_formula.hpp>

namespace chyle {

/// A pressure on the side of a wall that faces away from the midline.
class OuterPressure final : public ForceLaw {
public:
  struct Settings {
    Region on;
    Deferred pressure;

    void declare(Schema& schema) {
      schema.add("on", on, "The wall, such as vessel.tube.");
      schema.add("pressure", pressure, "Pa",
                 "Above the bath's, on the piece that started at (x, y).");
    }
  };

  OuterPressure(const Settings& settings, Setup& setup)
      : grid_(setup.grid()), pressure_(settings.pressure.formula("Pa")) {
    Places places;
    for (const Segment& segment : setup.points().segments_within(settings.on)) {
      const Vector span = segment.span(setup.state().position);
      const Vector& middle = places.emplace_back(setup.points().start(segment.from) + span / 2);
      const double inward = span.x() * (grid_.midline() - middle.y());
      if (inward == 0) {
        setup.reject("on", "has a piece at " + grid_.in_words(middle) +
                               " of which neither side faces the midline.");
      }
      pieces_.push_back({segment, middle, std::copysign(1.0, inward)});
    }
    if (pieces_.empty()) {
      setup.reject("on", "has no curve.");
    }
    require_usable(setup, "pressure", {pressure_, Formula::constant(0)}, places);
  }

  void add_forces(const Configuration& now, Vectors& forces) const override {
    if (time_ != now.time && (std::isnan(time_) || pressure_.uses("t"))) {
      time_ = now.time;
      for (Piece& piece : pieces_) {
        piece.pressure = pressure_(piece.start.x(), piece.start.y(), now.time);
      }
    }
    for (const auto& [segment, start, turn, pressure] : pieces_) {
      const Vector span = segment.span(now.position);
      const double depth = grid_.depth * grid_.weight(now.position(1, segment.from) + span.y() / 2);
      const Vector half = turn * pressure * depth / 2 * left_of(span);
      forces.col(segment.from) += half;
      forces.col(segment.to) += half;
    }
  }

private:
  struct Piece {
    Segment segment;
    Vector start;
    double turn;          ///< 1 if the midline is on its left, and else -1.
    double pressure = 0;  ///< Pa, at `time_`.
  };

  const Grid& grid_;
  Formula pressure_;
  mutable std::vector<Piece> pieces_;
  mutable double time_ = NAN;
};

}  // namespace chyle
