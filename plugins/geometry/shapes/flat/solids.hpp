#pragma once

#include <numbers>

#include "gmsh.hpp"
#include "placed.hpp"

namespace chyle {

/// The settings that all solids have.
struct SolidSettings {
  Placement placement;
  double spacing = 0;

  void declare_spacing(Schema& schema) {
    schema.add("spacing", spacing, "m", "The longest side of a triangle. By default a cell.")
        .positive()
        .optional();
  }

  /// m. A solid's nodes are where it meets the fluid, so they may not lie far apart.
  [[nodiscard]] double longest(const Setup& setup) const {
    if (spacing > 1.5 * cell_of(setup)) {
      setup.reject("spacing", "is over 1.5 cells, so fluid would pass through the solid.");
    }
    return spacing > 0 ? spacing : cell_of(setup);
  }

  /// An even number of steps, of at most `step` each, along `length`.
  static int steps(double length, double step, const Setup& setup, const std::string& setting) {
    if (length / step > std::sqrt(Points::limit / 4.0)) {
      setup.reject(setting, "is thousands of cells long. Check its unit.");
    }
    return 2 * static_cast<int>(std::ceil(length / step / 2 - 1e-9));
  }
};

class Rectangle final : public Placed {
public:
  struct Settings : SolidSettings {
    Vector size = Vector::Zero();

    void declare(Schema& schema) {
      schema.add("size", size, "m", "Along x and along y, before it is turned.").positive();
      placement.declare(schema);
      declare_spacing(schema);
    }
  };

  Rectangle(const Settings& settings, Setup& setup)
      : Placed(figure_of(settings, setup), settings.placement, setup) {}

private:
  /// The diagonals alternate, so that no direction is stiffer than its mirror image.
  static Figure figure_of(const Settings& settings, const Setup& setup) {
    const double step = settings.longest(setup) / std::numbers::sqrt2;
    const int columns = Settings::steps(settings.size.x(), step, setup, "size");
    const int rows = Settings::steps(settings.size.y(), step, setup, "size");
    const auto node = [&](int i, int j) { return i * (rows + 1) + j; };
    Figure figure;
    for (int i = 0; i <= columns; ++i) {
      for (int j = 0; j <= rows; ++j) {
        figure.nodes.emplace_back(
            settings.size.cwiseProduct(Vector(1.0 * i / columns, 1.0 * j / rows)));
        if (i < columns && j < rows) {
          std::array corners{node(i, j), node(i + 1, j), node(i + 1, j + 1), node(i, j + 1)};
          std::ranges::rotate(corners, corners.begin() + (i + j) % 2);
          figure.whole.triangles.push_back({corners[0], corners[1], corners[2]});
          figure.whole.triangles.push_back({corners[0], corners[2], corners[3]});
        }
      }
    }
    for (int i = 0; i < columns; ++i) {
      figure.groups["bottom"].lines.push_back({node(i, 0), node(i + 1, 0)});
      figure.groups["top"].lines.push_back({node(i, rows), node(i + 1, rows)});
    }
    for (int j = 0; j < rows; ++j) {
      figure.groups["left"].lines.push_back({node(0, j), node(0, j + 1)});
      figure.groups["right"].lines.push_back({node(columns, j), node(columns, j + 1)});
    }
    settings.placement.apply(figure, setup);
    return figure;
  }
};

class Disc final : public Placed {
public:
  struct Settings : SolidSettings {
    double radius = 0;
    double aspect = 1;

    void declare(Schema& schema) {
      schema.add("radius", radius, "m", "Along x, before it is turned.").positive();
      schema.add("aspect", aspect, "Its height over its width.").positive().optional();
      placement.declare(schema);
      declare_spacing(schema);
    }
  };

  Disc(const Settings& settings, Setup& setup)
      : Placed(figure_of(settings, setup), settings.placement, setup) {}

private:
  /// Ring n has 6 n nodes, in six sectors. No side is over 1.45 times the step between rings.
  static Figure figure_of(const Settings& settings, const Setup& setup) {
    const int rings = Settings::steps(settings.radius * std::max(settings.aspect, 1.0),
                                      settings.longest(setup) / 1.45, setup, "radius");
    const auto node = [](int ring, int n) {
      return ring == 0 ? 0 : 1 + 3 * ring * (ring - 1) + n % (6 * ring);
    };
    Figure figure{{Vector::Zero()}};
    for (int ring = 1; ring <= rings; ++ring) {
      for (int n = 0; n < 6 * ring; ++n) {
        const double angle = std::numbers::pi * n / (3 * ring);
        figure.nodes.emplace_back(settings.radius * ring / rings *
                                  Vector(std::cos(angle), settings.aspect * std::sin(angle)));
        const int inner = n - n / ring;
        figure.whole.triangles.push_back({node(ring, n), node(ring, n + 1), node(ring - 1, inner)});
        if ((n + 1) % ring != 0) {
          figure.whole.triangles.push_back(
              {node(ring - 1, inner), node(ring, n + 1), node(ring - 1, inner + 1)});
        }
      }
    }
    figure.groups["rim"].lines = rim_of(figure.whole.triangles);
    settings.placement.apply(figure, setup);
    return figure;
  }
};

class Mesh final : public Placed {
public:
  struct Settings : SolidSettings {
    std::filesystem::path file;
    std::string unit;

    void declare(Schema& schema) {
      schema.add("file", file, "Gmsh's .msh, of version 2.2 or 4.1, as text or as binary.");
      schema.add("unit", unit, R"(The length of 1 in the file, such as "mm".)");
      placement.declare_for_file(schema);
      declare_spacing(schema);
    }
  };

  Mesh(const Settings& settings, Setup& setup)
      : Placed(figure_of(settings, setup), settings.placement, setup) {}

private:
  static Figure figure_of(const Settings& settings, const Setup& setup) {
    const double unit = given_unit(settings.unit, setup);
    const double longest = settings.longest(setup);
    Figure figure = read_gmsh(settings.file);
    for (Vector& node : figure.nodes) {
      node *= unit;
    }
    settings.placement.apply(figure, setup);
    require_near_size_of_box(figure, setup);
    try {
      figure.refine(longest);
    } catch (const InputError& error) {
      setup.reject("file", error.what());
    }
    return figure;
  }
};

}  // namespace chyle
