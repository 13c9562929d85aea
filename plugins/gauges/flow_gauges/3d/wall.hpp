#pragma once

#include <chyle/3d/skins.hpp>
#include <chyle/bins.hpp>
#include <chyle/folding.hpp>
#include <chyle/triangulation.hpp>

#include "surface_probe.hpp"

namespace chyle {

/// The points of a surface, at which the fluid's stress is read. Its inside is behind its normals.
class Wall {
public:
  static constexpr int sides = 2;
  static constexpr std::array side_names{"inside", "outside"};

  struct Settings {
    Region on;
    std::string side;

    void declare(Schema& schema) {
      schema.add("on", on, "The surface. The inside of a sheet is behind its normals.");
      schema.add("side", side, "By default both; but of a closed rigid surface, the outside.")
          .one_of({"both", "inside", "outside"})
          .optional();
    }
    [[nodiscard]] static const char* words_for(int side) {
      return side == 0 ? ", inside" : ", outside";
    }
  };

  struct Station {
    int point;
    Vector place;
  };

  struct Reading {
    double length = 0;  ///< m^2: the area that it stands for.
    std::array<double, sides> shear{NAN,
                                    NAN};  ///< Pa: the size of the fluid's pull along the wall.
    std::array<double, sides> pressure{NAN, NAN};
  };

  [[nodiscard]] static Wall of(const Settings& settings, Setup& setup) { return {settings, setup}; }

  [[nodiscard]] const std::vector<Station>& stations() const { return stations_; }
  [[nodiscard]] bool wet(int side) const { return wet_[side]; }

  /// A side has no reading where another wall is too near for the probe.
  [[nodiscard]] std::vector<Reading> read() const {
    const State& state = model_.state;
    surface_.point_areas(state.position, areas_);
    find_turnings();
    for (int k = 0; k < model_.points.size(); ++k) {
      places_[k] = model_.grid.in_cells(state.position.col(k));
    }
    bins_.fill(places_, static_cast<int>(places_.size()), clearance);
    std::vector<std::optional<Reading>> of_originals(model_.points.active());
    std::vector<Reading> readings;
    readings.reserve(stations_.size());
    for (const Station& station : stations_) {
      std::optional<Reading>& own = of_originals[folding_[station.point].original];
      readings.push_back(own ? *own : own.emplace(read_at(station.point)));
    }
    return readings;
  }

private:
  static constexpr double clearance = 2.5;  ///< Cells, from the probe's last place to any wall.

  Wall(const Settings& settings, Setup& setup)
      : model_(setup.model()),
        surface_(surface_of(setup, "on", settings.on)),
        folding_(model_.points),
        held_(held_points(model_)),
        skins_(skins_of(setup.model())),
        bins_(model_.grid, model_.points.size()) {
    const bool solid =
        surface_.encloses() && std::ranges::all_of(settings.on, [&](int k) { return held_[k]; });
    const std::string side = !settings.side.empty() ? settings.side : solid ? "outside" : "both";
    wet_ = {side != "outside", side != "inside"};
    for (const int k : settings.on) {
      stations_.push_back({k, model_.points.start(k)});
    }
    places_.resize(model_.points.size());
  }

  /// 1/s: the gradient, within the surface, of the velocity along the normal.
  void find_turnings() const {
    const State& state = model_.state;
    turnings_.assign(areas_.size(), Vector::Zero());
    for (const Triangle& corners : surface_.triangles()) {
      const Triangulation::Sides own = surface_.sides(state.position, corners);
      const Vector area = Triangulation::area_of(own);
      const Eigen::Vector2d rises(
          area.dot(state.point_velocity.col(corners[1]) - state.point_velocity.col(corners[0])),
          area.dot(state.point_velocity.col(corners[2]) - state.point_velocity.col(corners[0])));
      for (const int k : corners) {
        turnings_[k] += own * (own.transpose() * own).inverse() * rises / (3 * areas_[k].norm());
      }
    }
  }

  [[nodiscard]] bool has_room(const SurfaceProbe& probe) const {
    const double last = SurfaceProbe::pressure_start + 2 * SurfaceProbe::spacing;
    bool clear = model_.grid.contains(probe.place(last));
    for (const double cells : {SurfaceProbe::pressure_start, last}) {
      bins_.for_each_near(
          model_.grid.in_cells(probe.place(cells)),
          [&](int /*k*/, const Vector& apart) { clear = clear && apart.norm() > clearance; });
    }
    return clear;
  }

  [[nodiscard]] Reading read_at(int k) const {
    const State& state = model_.state;
    const Vector normal = areas_[k].normalized();
    Reading reading{areas_[k].norm()};
    std::array<SurfaceProbe::Slope, sides> slopes{};
    for (const int side : {0, 1}) {
      const SurfaceProbe probe(model_, state.position.col(k), (2 * side - 1) * normal);
      if ((wet_[side] || !held_[k]) && has_room(probe)) {
        reading.pressure[side] = probe.pressure();
        slopes[side] = probe.slope();
      }
    }
    // The kernel rounds the kink in the velocity, so the flow's own w differs from the point's U:
    // w = U - skin (the two slopes' sum). A rigid wall has allowed for that.
    const double depth = held_[k] ? 0 : skins_.cwiseProduct(normal).norm();
    const Vector slip =
        (state.point_velocity.col(k) - depth * (slopes[0].at_rest + slopes[1].at_rest)) /
        (1 + depth * (slopes[0].by_slip + slopes[1].by_slip));
    for (const int side : {0, 1}) {
      const Vector rate =
          slopes[side].at_rest + slopes[side].by_slip * slip + (2 * side - 1) * turnings_[k];
      if (!std::isnan(reading.pressure[side])) {
        reading.shear[side] = model_.fluid.viscosity * rate.cross(normal).norm();
      }
    }
    return reading;
  }

  const Model& model_;
  Triangulation surface_;
  Folding folding_;
  std::vector<bool> held_;
  Vector skins_;
  std::array<bool, sides> wet_{};
  std::vector<Station> stations_;
  mutable Bins bins_;
  mutable Places places_;  ///< Of all points, in cells.
  mutable Places areas_;
  mutable Places turnings_;
};

}  // namespace chyle
