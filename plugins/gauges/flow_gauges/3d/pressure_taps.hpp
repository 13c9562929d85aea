#pragma once

#include <fmt/format.h>

#include <chyle/triangulation.hpp>

#include "surface_probe.hpp"

namespace chyle {

/// A gauge's places, where a surface may be in the way of the pressure. Fibres never are.
class PressureTaps {
public:
  PressureTaps(Setup& setup, int /*count*/)
      : model_(setup.model()),
        surfaces_(all_triangles(model_.points), model_),
        held_(held_points(model_)) {}

  /// Beside a rigid surface, it is extrapolated from the open fluid. Elsewhere there is none.
  [[nodiscard]] std::optional<double> read(int /*n*/, const Vector& place) const {
    const std::optional<Foot> foot = foot_of(place, true);
    if (!foot || std::abs(foot->cells) > 2.5) {
      return {};
    }
    const double side = foot->cells > -0.5 ? 1 : -1;  // a place on the surface is outside
    return SurfaceProbe(model_, place - foot->height * foot->normal, side * foot->normal)
        .pressure(std::max(side * foot->height, 0.0));
  }

  void require_clear(const Setup& setup, const char* setting, int /*n*/,
                     const Vector& place) const {
    if (const std::optional<Foot> foot = foot_of(place, false); foot && std::abs(foot->cells) < 1) {
      setup.reject(setting, fmt::format("reads the pressure at {}, on a thin wall, where it is a "
                                        "blend of the two sides'. Give a place further off. "
                                        "wall_stress reads each side.",
                                        model_.grid.in_words(place)));
    }
  }

private:
  struct Foot {
    Vector normal;
    double height;  ///< m, of the place along it,
    double cells;   ///< and in cells.
  };

  /// On the triangle, rigid or not, whose middle is nearest. There is none far from all.
  [[nodiscard]] std::optional<Foot> foot_of(const Vector& place, bool rigid) const {
    const Vectors& position = model_.state.position;
    const Grid& grid = model_.grid;
    double nearest = 4;
    std::optional<Foot> found;
    for (const Triangle& corners : surfaces_.triangles()) {
      if (held_[corners[0]] != rigid) {
        continue;
      }
      const Triangulation::Sides sides = surfaces_.sides(position, corners);
      const Vector offset = nearest_image(
          place - position.col(corners[0]) - sides.rowwise().sum() / 3, grid.periods());
      if (const double cells = grid.in_cells(offset).norm(); cells < nearest) {
        nearest = cells;
        const Vector normal = Triangulation::area_of(sides).normalized();
        found = {normal, offset.dot(normal),
                 offset.dot(normal) / normal.cwiseProduct(grid.spacings()).norm()};
      }
    }
    return found;
  }

  const Model& model_;
  Triangulation surfaces_;
  std::vector<bool> held_;
};

/// The first point of the closed rigid surface, if any, that surrounds a place in a box with no
/// port. It would hold any pressure, so the level within is left to the step and the kernel. A
/// place on it is outside.
inline std::optional<int> seal_round(const Model& model, const Vector& place) {
  const Vectors& position = model.state.position;
  for (const Constraint* constraint : constraints_of(model)) {
    const Triangulation all(triangles_among(model.points, constraint->held()), model);
    std::map<int, std::vector<Triangle>> sheets;
    for (std::size_t n = 0; const int sheet : all.sheets()) {
      sheets[sheet].push_back(all.triangles()[n++]);
    }
    for (const auto& [sheet, triangles] : sheets) {
      const Triangulation body(triangles, model);
      const auto is_within = [&](BoxSide side) {
        const double margin = side.outward() * model.grid.axis(side.axis).spacing / 2;
        return body.surrounds(position, place + margin * Vector::Unit(side.axis));
      };
      if (model.ports.empty() && body.encloses() && std::ranges::all_of(box_sides, is_within)) {
        return triangles[0][0];
      }
    }
  }
  return {};
}

}  // namespace chyle
