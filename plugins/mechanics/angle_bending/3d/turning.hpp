#pragma once

#include <chyle/sensors.hpp>
#include <chyle/vector_formula.hpp>

namespace chyle {

using Angle = Vector;  ///< rad, along the axis of the turn, by the right hand.
using AngleSlope = Matrix;

struct BendAxis {
  Vector about = Vector::UnitZ();

  void declare(Schema& schema) {
    schema.add("about", about, "The axis of `active_curvature`. Seen from its tip, left is left.")
        .optional();
  }

  [[nodiscard]] Angle unit(const Setup& setup) const {
    if (about.isZero(0)) {
      setup.reject("about", "needs a direction, but is zero.");
    }
    return about.stableNormalized();
  }
};

/// The angle from span a to span b, less `rest`.
[[nodiscard]] inline Angle turn_beyond(const Vector& a, const Vector& b, const Angle& rest) {
  const Vector cross = a.cross(b);
  return std::atan2(cross.norm(), a.dot(b)) * cross.stableNormalized() - rest;
}

/// Its derivatives by the start of a, and by the end of b, transposed. With unit tangents s and t,
/// the angle is (s x t) g, where g = theta / sin theta has the slope -q against cos theta.
[[nodiscard]] inline std::array<AngleSlope, 2> turn_slopes(const Vector& a, const Vector& b) {
  const Vector s = a.normalized();
  const Vector t = b.normalized();
  const Vector cross = s.cross(t);
  const double sine = std::max(cross.norm(), 1e-100);
  const double theta = std::atan2(sine, s.dot(t));
  const double q = theta < 1e-3 ? 1.0 / 3 : (sine - theta * s.dot(t)) / std::pow(sine, 3);
  const auto slope = [&](const Vector& own, const Vector& other, double sign, double length) {
    const Matrix by_tangent = theta / sine * Matrix::Identity().colwise().cross(other) * sign -
                              q * cross * other.transpose();
    return Matrix((Matrix::Identity() - own * own.transpose()) * by_tangent.transpose() / length);
  };
  return {-slope(s, t, 1, a.norm()), slope(t, s, -1, b.norm())};
}

/// An image that runs the same way bends about the mirrored axis, negated.
inline void require_mirrored(const Setup& setup, const Region& on, const Formula& curvature,
                             const Angle& axis) {
  const Grid& grid = setup.grid();
  const Vectors& start = setup.state().position;
  std::map<std::array<long, 3>, Vector> tangents;  // by the place, in thousandths of a cell
  const auto key_of = [&](const Vector& at) {
    const Vector cells = 1e3 * grid.in_cells(at - grid.middle());
    return std::array{std::lround(cells[0]), std::lround(cells[1]), std::lround(cells[2])};
  };
  const std::vector<Corner> corners = on.corners();
  for (const Corner& corner : corners) {
    tangents[key_of(start.col(corner.in.to))] = corner.in.span(start) + corner.out.span(start);
  }
  for (const int mirror : axes) {
    const Vector signs = Vector::Ones() - 2 * Vector::Unit(mirror);
    for (int n = 0; n < 24 && grid.mirrors(mirror); ++n) {
      const double time = n == 0 ? 0 : 1e-6 * std::exp(n);
      double size = 0;
      double flaw = 0;
      for (const Corner& corner : corners) {
        const Vector at = start.col(corner.in.to);
        const Vector image = mirror_image(grid, at, mirror);
        const Vector way = tangents[key_of(at)].cwiseProduct(signs);
        const auto other = tangents.find(key_of(image));
        const double sense = other != tangents.end() && other->second.dot(way) < 0 ? -1 : 1;
        const Vector own = evaluate_at(curvature, at, time) * axis;
        size = std::max(size, own.norm());
        flaw = std::max(
            flaw,
            (sense * evaluate_at(curvature, image, time) * axis + own.cwiseProduct(signs)).norm());
      }
      if (flaw > 1e-8 * size) {
        setup.reject("active_curvature",
                     "is not symmetric about the midline. " + grid.symmetry_advice());
      }
    }
  }
}

}  // namespace chyle
