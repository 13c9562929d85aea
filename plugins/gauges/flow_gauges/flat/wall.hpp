#pragma once

#include <fmt/format.h>

#include <chyle/curve_gauge.hpp>

#include "point_bins.hpp"

namespace chyle {

/// A row of stations, along curves or along a side of the box, at which the fluid's stress is read.
/// Left and right are as a curve runs. A closed one is taken anticlockwise, so its left is inside.
class Wall {
public:
  static constexpr int sides = 2;  ///< Left, and then right.
  static constexpr std::array side_names{"left", "right"};

  struct Settings {
    Region on;
    std::string side;
    std::string edge;

    void declare(Schema& schema) {
      schema
          .add("on", on,
               "The curves. Left and right are as each runs; a closed one's left is inside.")
          .optional();
      schema.add("side", side, "By default both; but of closed rigid curves, the outside.")
          .one_of({"both", "left", "right", "inside", "outside"})
          .optional();
      schema.add("edge", edge, "A wall of the box, in place of curves.")
          .one_of({"left", "right", "bottom", "top"})
          .optional();
    }
    [[nodiscard]] const char* words_for(int which) const {
      const bool closed = std::ranges::all_of(on.curves, encloses);
      return which == 0 ? (closed ? ", inside" : ", on the left")
             : closed   ? ", outside"
                        : ", on the right";
    }
  };

  struct Station {
    int point;  ///< Below 0 on a side of the box.
    Vector place;
    Segment in{0, 0, 0, Vector::Zero()};  ///< At an end of a curve, both are its one segment.
    Segment out = in;
  };

  struct Reading {
    double length = 0;                          ///< m: of wall that it stands for, with its weight.
    std::array<double, sides> shear{NAN, NAN};  ///< Pa: the fluid's pull, along the wall.
    std::array<double, sides> pressure{NAN, NAN};
  };

  [[nodiscard]] static Wall of(const Settings& settings, Setup& setup) {
    if (setup.has("on") == setup.has("edge")) {
      setup.reject("on", "or `edge` is needed, but not both.");
    }
    if (setup.has("on")) {
      if (settings.on.curves.empty()) {
        setup.reject("on", "has no curve. Name a whole structure, or one of its parts.");
      }
      return {setup, settings.on.curves, sides_of(settings, setup)};
    }
    const Grid& grid = setup.grid();
    const int axis = settings.edge == "left" || settings.edge == "right" ? 0 : 1;
    const int end = settings.edge == "left" || settings.edge == "bottom" ? 0 : 1;
    if ((axis == 0 ? grid.x.edges[end] : grid.y.edges[grid.mirrored ? 0 : end]) != Edge::wall) {
      setup.reject("edge", fmt::format("needs a wall, but domain.{} is not one.", settings.edge));
    }
    return {setup, axis, end};
  }

  Wall(Setup& setup, const std::vector<Curve>& curves, std::array<bool, sides> wet)
      : model_(setup.model()), probe_(setup), held_(held_points(model_)), wet_(wet) {
    for (const Curve& curve : curves) {
      add(curve);
    }
  }

  /// The side of the box at the low or the high `end` of an axis. It runs towards larger x or y.
  Wall(Setup& setup, int axis, int end)
      : model_(setup.model()),
        probe_(setup),
        wet_{axis != end, axis == end},
        axis_(axis),
        end_(end) {
    const Grid& grid = model_.grid;
    const int cells = axis == 0 ? grid.y.cells * grid.copies() : grid.x.cells;
    for (int n = 0; n < cells; ++n) {
      Vector place = grid.position(Location::centre, n, n);
      place[axis] = axis == 0 ? grid.x.origin + end * grid.x.length()
                              : grid.y.origin + end * grid.y.length() * grid.copies();
      stations_.push_back({-1, place});
    }
  }

  [[nodiscard]] const std::vector<Station>& stations() const { return stations_; }

  /// Whether a side is to be read.
  [[nodiscard]] bool wet(int side) const { return wet_[side]; }

  /// A side has no reading where another wall is too near for the probe.
  [[nodiscard]] std::vector<Reading> read() const {
    const PointBins bins(model_);
    std::vector<Reading> readings;
    readings.reserve(stations_.size());
    for (const Station& station : stations_) {
      readings.push_back(station.point < 0 ? read_edge(static_cast<int>(readings.size()), bins)
                                           : read_curve(station, bins));
    }
    return readings;
  }

private:
  static std::array<bool, sides> sides_of(const Settings& settings, Setup& setup) {
    const bool closed = std::ranges::all_of(settings.on.curves, encloses);
    if (settings.side.ends_with("side") && !closed) {
      setup.reject("side", R"(must be "left", "right" or "both" for a curve that is not closed.)");
    }
    const std::vector<bool> held = held_points(setup.model());
    const bool solid = closed && std::ranges::all_of(settings.on, [&](int k) { return held[k]; });
    const std::string side = !settings.side.empty() ? settings.side : solid ? "outside" : "both";
    return {side != "right" && side != "outside", side != "left" && side != "inside"};
  }

  void add(Curve curve) {
    if (is_clockwise(model_.points, curve)) {
      std::ranges::reverse(curve.points);
    }
    const std::vector<Segment> segments = Region{.curves = {curve}}.segments();
    for (std::size_t n = 0; n < curve.points.size(); ++n) {
      const std::size_t before = n > 0 ? n - 1 : curve.closed ? segments.size() - 1 : 0;
      const int k = curve.points[n];
      stations_.push_back({k, model_.points.start(k), segments[before],
                           segments[std::min(n, segments.size() - 1)]});
    }
  }

  [[nodiscard]] Reading read_curve(const Station& station, const PointBins& bins) const {
    const Vectors& position = model_.state.position;
    const Vectors& velocity = model_.state.point_velocity;
    const Vector in = station.in.span(position);
    const Vector out = station.out.span(position);
    const Vector tangent = (in + out).normalized();
    const bool held = held_[station.point];
    Reading reading{model_.grid.weight(position(1, station.point)) * (in.norm() + out.norm()) /
                    (station.in.from == station.out.from ? 4 : 2)};

    std::array<bool, sides> clear{};
    for (int side = 0; side < sides; ++side) {
      const WallProbe::Foot foot{position.col(station.point),
                                 (side == 0 ? 1 : -1) * left_of(tangent)};
      clear[side] = (wet_[side] || !held) && bins.leave_room(probe_, foot);
      if (clear[side]) {
        reading.pressure[side] = probe_.pressure(foot);
      }
    }
    const Vector change = velocity.col(station.in.to) - velocity.col(station.in.from) +
                          velocity.col(station.out.to) - velocity.col(station.out.from);
    const double turning = left_of(tangent).dot(change) / (in + out).norm();
    reading.shear = probe_.shears({position.col(station.point), tangent,
                                   tangent.dot(velocity.col(station.point)), turning, held},
                                  clear);
    return reading;
  }

  /// The difference across the wall is the very stress that the solver has there.
  [[nodiscard]] Reading read_edge(int n, const PointBins& bins) const {
    const Grid& grid = model_.grid;
    const int last = (axis_ == 0 ? grid.x.cells : grid.y.cells * grid.copies()) - 1;
    const auto value = [&](const Field& field, int along, int depth) {
      const int across = end_ == 0 ? depth : last - depth;
      return axis_ == 0 ? field.unfolded(across, along) : field.unfolded(along, across);
    };
    const Field& speed = axis_ == 0 ? model_.state.velocity.y : model_.state.velocity.x;
    const Field& pressure = model_.state.pressure;
    const double spacing = (axis_ == 0 ? grid.x : grid.y).spacing;
    const int side = wet_[0] ? 0 : 1;
    Reading reading{grid.weight(stations_[n].place.y()) * grid.cell_area() / spacing};
    if (!bins.any_within(stations_[n].place, 2 * spacing)) {
      reading.shear[side] = model_.fluid.viscosity / (2 * spacing) *
                            (value(speed, n, 0) - value(speed, n, -1) + value(speed, n + 1, 0) -
                             value(speed, n + 1, -1));
      reading.pressure[side] = 1.5 * value(pressure, n, 0) - 0.5 * value(pressure, n, 1);
    }
    return reading;
  }

  const Model& model_;
  WallProbe probe_;
  std::vector<bool> held_;
  std::array<bool, sides> wet_;
  std::vector<Station> stations_;
  int axis_ = 0;
  int end_ = 0;
};

}  // namespace chyle
