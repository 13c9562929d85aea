#pragma once

#include <chyle/moments.hpp>
#include <chyle/sensors.hpp>

namespace chyle {

/// The mean rate at which the fluid inside a rigid body turns. Only the body's outline holds that
/// fluid, so unless it is very viscous it lags behind the body.
class InnerSpin {
public:
  InnerSpin(const Body& body, const Region& on, Setup& setup)
      : arms_(lattice(body, on, setup)),
        places_(2, std::ssize(arms_)),
        sensors_(setup, static_cast<int>(arms_.size())) {}

  /// rad/s, for a body that has turned by `turn`.
  [[nodiscard]] double measure(const Vector& centroid, const Eigen::Matrix2d& turn) {
    const int count = static_cast<int>(arms_.size());
    Vector middle = Vector::Zero();
    for (int n = 0; n < count; ++n) {
      places_.col(n) = centroid + turn * arms_[n];
      middle += places_.col(n) / count;
    }
    const Vectors& velocities = sensors_.velocities(places_, count);
    double moment = 0;
    double inertia = 0;
    for (int n = 0; n < count; ++n) {
      const Vector lever = left_of(places_.col(n) - middle);
      moment += lever.dot(velocities.col(n));
      inertia += lever.squaredNorm();
    }
    return inertia > 0 ? moment / inertia : 0;
  }

private:
  static constexpr double most_places = 1000;

  /// Offsets from the centroid, which is among them even in a body that is thinner than a cell.
  static Places lattice(const Body& body, const Region& on, const Setup& setup) {
    const Body::Moments moments = body.moments(setup.state().position);
    const double step =
        std::sqrt(std::max(setup.grid().cell_area() / 2, moments.area / most_places));
    double reach = 0;
    for (const int k : on) {
      reach = std::max(reach, (setup.points().start(k) - moments.centroid).norm());
    }
    Places arms;
    const int most = static_cast<int>(reach / step);
    for (int i = -most; i <= most; ++i) {
      for (int j = -most; j <= most; ++j) {
        if (body.holds(moments.centroid + step * Vector(i, j))) {
          arms.emplace_back(step * Vector(i, j));
        }
      }
    }
    return arms.empty() ? Places{Vector::Zero()} : arms;
  }

  Places arms_;
  Vectors places_;
  Sensors sensors_;
};

}  // namespace chyle
