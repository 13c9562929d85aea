#include "moving_bodies.hpp"

#include <Eigen/LU>
#include <chyle/sensors.hpp>

namespace chyle {
namespace {

/// Calls `visit(k, lever)` for each of a body's points that meets the fluid, as the step starts.
template <class Visit>
void for_each_lever(const MovingConstraint& body, const Points& points, const Visit& visit) {
  const Eigen::Matrix2d turn = rotation_by(body.pose()[2]);
  const Vector pivot = body.first_pivot();
  for (const int k : body.held()) {
    if (k < points.active()) {
      visit(k, left_of(turn * (points.start(k) - pivot)));
    }
  }
}

}  // namespace

MovingBodies::MovingBodies(const Model& model, const std::vector<const Constraint*>& constraints,
                           int markers)
    : model_(model), levers_(markers, Vector::Zero()) {
  for (int first = 0; const Constraint* constraint : constraints) {
    const int count = static_cast<int>(constraint->markers().size());
    if (const auto* moving = constraint->moving()) {
      bodies_.push_back({moving, first, count, 2 * markers + 3 * size()});
    }
    first += count;
  }
  resistances_.fill(Unknowns::Zero(2L * markers + 3L * size()));
}

void MovingBodies::move(const MovingConstraint::Stride& stride, Vectors& places) {
  for (Moving& body : bodies_) {
    body.motion = body.constraint->motion(stride);
    // A mirrored grid has half of the markers, so it takes half of the body.
    body.motion.impedance /= model_.grid.copies();
    body.motion.push /= model_.grid.copies();
    const Eigen::Matrix2d turn = rotation_by(body.motion.pose[2]);
    const Vector pivot = body.constraint->first_pivot();
    for (int m = body.first; const Constraint::Marker& marker : body.constraint->markers()) {
      const Vector arm = turn * (marker.at - pivot);
      places.col(m) = body.motion.pose.head<2>() + arm;
      levers_[m++] = left_of(arm);
    }
  }
}

void MovingBodies::take_loads(const Vectors& forces) {
  for (Moving& body : bodies_) {
    body.load.setZero();
    for_each_lever(*body.constraint, model_.points, [&](int k, const Vector& lever) {
      body.load += Eigen::Vector3d(forces(0, k), forces(1, k), lever.dot(forces.col(k)));
    });
  }
}

void MovingBodies::move_points(Vectors& velocities, const Unknowns* unknowns) const {
  for (const Moving& body : bodies_) {
    const Eigen::Vector3d speeds = unknowns != nullptr
                                       ? Eigen::Vector3d(unknowns->segment<3>(body.speeds))
                                       : Eigen::Vector3d(body.constraint->speeds());
    for_each_lever(*body.constraint, model_.points, [&](int k, const Vector& lever) {
      velocities.col(k) = speeds.head<2>() + speeds[2] * lever;
    });
  }
}

void MovingBodies::guess_speeds(Unknowns& unknowns) const {
  for (const Moving& body : bodies_) {
    unknowns.segment<3>(body.speeds) = body.motion.speeds;
  }
}

void MovingBodies::store_speeds(const Unknowns& unknowns) const {
  for (const Moving& body : bodies_) {
    body.constraint->speeds() = unknowns.segment<3>(body.speeds);
  }
}

void MovingBodies::turn(Unknowns& vectors, int sign) const {
  for (const Moving& body : bodies_) {
    const Eigen::Matrix2d turn = rotation_by(sign * body.motion.pose[2]);
    for (int m = body.first; m < body.first + body.count; ++m) {
      vectors.segment<2>(2L * m) = turn * Vector(vectors.segment<2>(2L * m));
    }
  }
}

Eigen::Vector3d MovingBodies::total(const Moving& body, const Unknowns& forces) const {
  Eigen::Vector3d sum = Eigen::Vector3d::Zero();
  for (int m = body.first; m < body.first + body.count; ++m) {
    const Vector force = forces.segment<2>(2L * m);
    sum += Eigen::Vector3d(force.x(), force.y(), levers_[m].dot(force));
  }
  return sum;
}

void MovingBodies::add_terms(const Unknowns& unknowns, Unknowns& residual) const {
  for (const Moving& body : bodies_) {
    const Eigen::Vector3d speeds = unknowns.segment<3>(body.speeds);
    for (int m = body.first; m < body.first + body.count; ++m) {
      residual.segment<2>(2L * m) -= speeds.head<2>() + speeds[2] * levers_[m];
    }
    residual.segment<3>(body.speeds) -=
        body.motion.free.cwiseProduct(body.motion.impedance * speeds + total(body, unknowns));
  }
}

void MovingBodies::add_pushes(bool whole, Unknowns& residual) const {
  for (const Moving& body : bodies_) {
    residual.segment<3>(body.speeds) +=
        body.motion.free.cwiseProduct(body.load + (whole ? 1 : 0) * body.motion.push);
  }
}

void MovingBodies::set_mode(int coordinate) {
  for (const Moving& body : bodies_) {
    for (int m = body.first; m < body.first + body.count; ++m) {
      resistances_[coordinate].segment<2>(2L * m) =
          coordinate == 2 ? levers_[m] : Vector(1 - coordinate, coordinate);
    }
  }
}

void MovingBodies::invert() {
  for (Moving& body : bodies_) {
    Eigen::Matrix3d matrix = body.motion.impedance;
    for (int coordinate = 0; coordinate < 3; ++coordinate) {
      matrix.col(coordinate) += total(body, resistances_[coordinate]);
    }
    const Eigen::Matrix3d free = body.motion.free.asDiagonal();
    matrix = free * matrix * free + Eigen::Matrix3d::Identity() - free;
    body.response = free * matrix.inverse() * free;
  }
}

void MovingBodies::correct(const Unknowns& residual, Unknowns& correction) const {
  for (const Moving& body : bodies_) {
    const Eigen::Vector3d change =
        body.response * (residual.segment<3>(body.speeds) - total(body, correction));
    correction.segment<3>(body.speeds) = change;
    for (int coordinate = 0; coordinate < 3; ++coordinate) {
      correction.segment(2L * body.first, 2L * body.count) +=
          change[coordinate] * resistances_[coordinate].segment(2L * body.first, 2L * body.count);
    }
  }
}

}  // namespace chyle
