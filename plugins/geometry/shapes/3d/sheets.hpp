#pragma once

#include <fmt/format.h>

#include <Eigen/Geometry>
#include <numbers>

#include "mesh.hpp"

namespace chyle {

inline constexpr double row_height = 0.866;  // of an equilateral triangle, over its side

class Tube final : public Meshed {
public:
  struct Settings {
    Vector from = Vector::Zero();
    Vector to = Vector::Zero();
    Formula radius;
    SheetSettings sheet;

    void declare(Schema& schema) {
      schema.add("from", from, "m", "The start of its axis.");
      schema.add("to", to, "m", "Its end. If the two lie a periodic box apart, they are joined.");
      schema.add("radius", radius, "m", "As s goes from 0 to 1 along it.").of({"s"}).positive();
      sheet.declare(schema);
    }
  };

  Tube(const Settings& settings, Setup& setup)
      : Meshed(mesh_of(settings, setup), {Vector::Zero()}, setup, settings.sheet.attach) {}

private:
  static Mesh mesh_of(const Settings& settings, const Setup& setup) {
    const Vector axis = settings.to - settings.from;
    const double tolerance = 1e-6 * setup.grid().spacings().minCoeff();
    if (axis.norm() < tolerance) {
      setup.reject("to", "is at `from`, so the tube has no length.");
    }
    double widest = 0;
    for (int n = 0; n <= 1000; ++n) {
      const double radius = settings.radius(n / 1000.0);
      if (!(radius > 0 && std::isfinite(radius))) {
        setup.reject("radius", "is not above 0 at s = " + std::to_string(n / 1000.0) + ".");
      }
      widest = std::max(widest, radius);
    }
    const bool joined = nearest_image(axis, setup.grid().periods()).norm() < tolerance;
    if (joined && std::abs(settings.radius(1) - settings.radius(0)) > tolerance) {
      setup.reject("radius", "differs at the two ends, which are joined through a periodic edge.");
    }
    // Four quarters alike, with an even count along it, make it symmetric in every mirror.
    const int quarter = settings.sheet.parts(std::numbers::pi / 2 * widest / row_height, setup);
    const int round = 4 * std::max(quarter, 3);
    const Rows rows{{2 * std::max(settings.sheet.parts(axis.norm() / 2, setup), 2), round},
                    {joined, true}};
    const double angle = 2 * std::numbers::pi / round;
    const double widening = std::sqrt(angle / std::sin(angle));  // the polygon has the true area
    const Vector first = axis.unitOrthogonal();
    const Vector second = first.cross(axis).normalized();  // so that normals point outwards
    return rows.mesh([&](double u, double v) -> Vector {
      const double turn = 2 * std::numbers::pi * v;
      return settings.from + u * axis +
             widening * settings.radius(u) * (std::cos(turn) * first + std::sin(turn) * second);
    });
  }
};

class ParametricSurface final : public Meshed {
public:
  struct Settings {
    VectorFormula position;
    SheetSettings sheet;

    void declare(Schema& schema) {
      schema
          .add("position", position, "m",
               "As u and v go from 0 to 1. Sides that meet, directly or through a periodic edge, "
               "are joined.")
          .of({"u", "v"});
      sheet.declare(schema);
    }
  };

  ParametricSurface(const Settings& settings, Setup& setup)
      : Meshed(mesh_of(settings, setup), {Vector::Zero()}, setup, settings.sheet.attach) {}

private:
  static Mesh mesh_of(const Settings& settings, const Setup& setup) {
    const auto place = [&](double u, double v) {
      Vector at =
          Vector::NullaryExpr([&](Eigen::Index axis) { return settings.position[axis](u, v); });
      if (!at.allFinite()) {
        setup.reject("position", fmt::format("is not finite at u = {:g}, v = {:g}.", u, v));
      }
      return at;
    };
    constexpr int probes = 64;
    const double tolerance = 1e-3 * setup.grid().spacings().minCoeff();
    Rows rows{{}, {true, true}};
    for (const int way : {0, 1}) {
      const auto at = [&](int along, int across) {
        return place(1.0 * (way == 0 ? along : across) / probes,
                     1.0 * (way == 0 ? across : along) / probes);
      };
      double longest = 0;  // were it all as stretched as where it is most
      for (int across = 0; across <= probes; ++across) {
        for (int along = 0; along < probes; ++along) {
          longest = std::max(longest, probes * (at(along + 1, across) - at(along, across)).norm());
        }
        const Vector gap =
            nearest_image(at(probes, across) - at(0, across), setup.grid().periods());
        rows.closed[way] = rows.closed[way] && gap.norm() < tolerance;
      }
      if (longest < tolerance) {
        setup.reject("position", "gives a surface of no area. It needs formulas in both u and v.");
      }
      const int multiple = way == 0 ? 2 : 4;
      const double length = longest / multiple / (way == 0 ? 1 : row_height);
      rows.steps[way] = std::max(multiple * settings.sheet.parts(length, setup), 4);
    }
    return rows.mesh(place);
  }
};

}  // namespace chyle
