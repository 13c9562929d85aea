#pragma once

#include <numbers>

#include "mesh.hpp"

namespace chyle {

/// The unit sphere, reshaped, and then scaled so that its flat triangles hold the true volume.
template <class Reshape>
Mesh closed_mesh(int parts, double volume, const Reshape& reshape) {
  Mesh mesh = unit_sphere(std::max(parts, 3));
  std::ranges::transform(mesh.nodes, mesh.nodes.begin(), reshape);
  const double scale = std::cbrt(volume / mesh.volume());
  for (Vector& node : mesh.nodes) {
    node *= scale;
  }
  return mesh;
}

inline constexpr double icosahedral_arc = 1.107;  // rad, of an edge

class Ellipsoid final : public Meshed {
public:
  struct Settings {
    Places centre;
    Vector semi_axes = Vector::Zero();
    Fineness fineness;

    void declare(Schema& schema) {
      schema.add("centre", centre, "m", "Where it lies. With several places, each copy is a part.");
      schema.add("semi_axes", semi_axes, "m", "Along x, y and z.").positive();
      fineness.declare(schema);
    }
  };

  Ellipsoid(const Settings& settings, Setup& setup)
      : Meshed(closed_mesh(
                   settings.fineness.parts(icosahedral_arc * settings.semi_axes.maxCoeff(), setup),
                   4 * std::numbers::pi / 3 * settings.semi_axes.prod(),
                   [&](const Vector& at) -> Vector { return settings.semi_axes.cwiseProduct(at); }),
               settings.centre, setup) {}
};

/// Evans and Fung's (1972) half thickness, R/2 sqrt(1 - s^2) (c0 + c1 s^2 + c2 s^4), at s = r / R.
class RedCell final : public Meshed {
public:
  struct Settings {
    Places centre;
    double radius = 3.91e-6;
    std::string axis = "z";
    Fineness fineness;

    void declare(Schema& schema) {
      schema.add("centre", centre, "m", "Where it lies. With several places, each copy is a part.");
      schema.add("radius", radius, "m", "Of its disc.").positive().optional();
      schema.add("axis", axis, "Across its disc.").one_of({"x", "y", "z"}).optional();
      fineness.declare(schema);
    }
  };

  RedCell(const Settings& settings, Setup& setup)
      : Meshed(mesh_of(settings, setup), settings.centre, setup) {}

private:
  static Mesh mesh_of(const Settings& settings, const Setup& setup) {
    constexpr double c0 = 0.207;
    constexpr double c1 = 2.003;
    constexpr double c2 = -1.123;
    const double volume =
        2 * std::numbers::pi * std::pow(settings.radius, 3) * (c0 / 3 + 2 * c1 / 15 + 8 * c2 / 105);
    const int axis = settings.axis[0] - 'x';
    return closed_mesh(settings.fineness.parts(icosahedral_arc * settings.radius, setup), volume,
                       [&](Vector at) -> Vector {
                         const double square = 1 - at[axis] * at[axis];
                         at[axis] *= (c0 + square * (c1 + square * c2)) / 2;
                         return settings.radius * at;
                       });
  }
};

}  // namespace chyle
