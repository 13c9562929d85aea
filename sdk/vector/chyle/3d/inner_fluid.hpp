#pragma once

#include <chyle/sensors.hpp>
#include <chyle/triangulation.hpp>

namespace chyle {

/// The fluid within a closed surface, which is part of the body that it bounds.
class InnerFluid {
public:
  InnerFluid(Setup& setup, Triangulation surface)
      : model_(setup.model()),
        surface_(std::move(surface)),
        places_(3, static_cast<Eigen::Index>(gauss.size() * surface_.triangles().size())),
        volumes_(places_.cols()),
        sensors_(setup, static_cast<int>(places_.cols())) {}

  /// kg m/s. It keeps its volume, so the surface's own motion gives that.
  [[nodiscard]] Vector momentum() const {
    const State& state = model_.state;
    const Vector centroid = surface_.moments(state.position).centroid;
    Vector sum = Vector::Zero();
    for (const Triangle& corners : surface_.triangles()) {
      const Vector area = Triangulation::area_of(surface_.sides(state.position, corners));
      Matrix arms;
      Vector fluxes;
      for (int n = 0; const int k : corners) {
        arms.col(n) = state.position.col(k) - centroid;
        fluxes[n++] = area.dot(state.point_velocity.col(k));
      }
      sum += arms * (fluxes.array() + fluxes.sum()).matrix() / 12;
    }
    return model_.fluid.density * sum;
  }

  /// kg m^2/s, about its centroid. It is read along the ray to each triangle. Cones that face away
  /// count negative, so any shape will do.
  [[nodiscard]] Vector angular_momentum() {
    const Vectors& position = model_.state.position;
    const Vector centroid = surface_.moments(position).centroid;
    int count = 0;
    for (const Triangle& corners : surface_.triangles()) {
      const Triangulation::Sides sides = surface_.sides(position, corners);
      const Vector ray = position.col(corners[0]) + sides.rowwise().sum() / 3 - centroid;
      for (const auto& [share, weight] : gauss) {
        volumes_[count] = weight * share * share * ray.dot(Triangulation::area_of(sides));
        places_.col(count++) = centroid + share * ray;
      }
    }
    const Vectors& flow = sensors_.velocities(places_, count);
    Vector sum = Vector::Zero();
    for (int n = 0; n < count; ++n) {
      sum += volumes_[n] * Vector(places_.col(n) - centroid).cross(Vector(flow.col(n)));
    }
    return model_.fluid.density * sum;
  }

  [[nodiscard]] Vector centroid() const { return surface_.moments(model_.state.position).centroid; }

private:
  /// Gauss's places and weights from 0 to 1.
  static constexpr std::array<std::pair<double, double>, 3> gauss{
      {{0.1127016653792583, 5.0 / 18}, {0.5, 8.0 / 18}, {0.8872983346207417, 5.0 / 18}}};

  const Model& model_;
  Triangulation surface_;  ///< Its normals point outwards.
  Vectors places_;
  std::vector<double> volumes_;
  Sensors sensors_;
};

}  // namespace chyle
