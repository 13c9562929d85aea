#pragma once

#include <chyle/sensors.hpp>
#include <chyle/triangulation.hpp>
#include <numeric>

namespace CHYLE_SPACE {

/// The fluid outside closed rigid surfaces. Nothing sets the level of the pressure inside them.
class OuterFluid {
public:
  explicit OuterFluid(const Model& model) : model_(model) {
    std::vector<int> roots(model.points.size());
    std::iota(roots.begin(), roots.end(), 0);
    const auto root_of = [&](int k) {
      while (roots[k] != k) {
        k = roots[k] = roots[roots[k]];
      }
      return k;
    };
    std::vector<int> held;
    for (const Constraint* constraint : constraints_of(model)) {
      held.insert(held.end(), constraint->held().begin(), constraint->held().end());
    }
    const std::vector<Triangle> triangles = triangles_among(model.points, held);
    for (const Triangle& corners : triangles) {
      for (const int k : corners) {
        const int root = root_of(k);
        roots[root] = root_of(corners[0]);
      }
    }
    std::map<int, std::vector<Triangle>> pieces;
    for (const Triangle& corners : triangles) {
      pieces[root_of(corners[0])].push_back(corners);
    }
    for (const auto& [root, own] : pieces) {
      if (Triangulation body(own, model); body.encloses()) {
        bodies_.push_back(std::move(body));
      }
    }
  }

  /// Of a field at cell centres whose mean over the whole box is zero. A body's inside is read
  /// halfway from its centroid to each triangle, clear of the kernel's blur.
  [[nodiscard]] double mean(const Field& field) const {
    const Vectors& position = model_.state.position;
    double inner = 0;
    double outer_volume = model_.grid.size().prod();
    for (const Triangulation& body : bodies_) {
      const auto [volume, centroid, spread] = body.moments(position);
      double sum = 0;
      double cones = 0;
      for (const Triangle& corners : body.triangles()) {
        const Triangulation::Sides sides = body.sides(position, corners);
        const Vector ray = position.col(corners[0]) + sides.rowwise().sum() / 3 - centroid;
        const double cone = ray.dot(Triangulation::area_of(sides));
        sum += cone * field[cell_of(centroid + ray / 2)];
        cones += cone;
      }
      inner += volume * sum / cones;
      outer_volume -= volume;
    }
    return outer_volume > 0 ? -inner / outer_volume : 0;
  }

private:
  [[nodiscard]] Index cell_of(const Vector& at) const {
    const Grid& grid = model_.grid;
    const Vector cells = grid.in_cells(grid.folded(at) - grid.corner());
    Index index{};
    for (const int axis : axes) {
      const double count = grid.axis(axis).cells;
      const double own =
          cells[axis] - (grid.axis(axis).periodic() ? count * std::floor(cells[axis] / count) : 0);
      index[axis] = own > 0 ? static_cast<int>(std::min(own, count - 1)) : 0;
    }
    return index;
  }

  const Model& model_;
  std::vector<Triangulation> bodies_;
};

}  // namespace CHYLE_SPACE
