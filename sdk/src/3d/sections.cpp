#include <fmt/format.h>

#include <chyle/scalar.hpp>
#include <chyle/sections.hpp>
#include <numbers>

namespace CHYLE_SPACE {
namespace {

using Polygon = std::vector<Vector>;  ///< Flat and convex, in cells from the box's corner.

/// The part on one side of a plane: where `sign * (at[axis] - level)` is not negative.
Polygon clipped(const Polygon& polygon, int axis, double level, int sign) {
  Polygon kept;
  for (std::size_t n = 0; n < polygon.size(); ++n) {
    const Vector& from = polygon[n];
    const Vector& to = polygon[(n + 1) % polygon.size()];
    const double here = sign * (from[axis] - level);
    const double there = sign * (to[axis] - level);
    if (here >= 0) {
      kept.push_back(from);
    }
    if (here * there < 0) {
      kept.emplace_back(from + here / (here - there) * (to - from))[axis] = level;
    }
  }
  return kept;
}

/// Calls `visit(cell, piece)` for the part in each cell. One that lies on a face counts once.
void for_each_piece(const Polygon& polygon,
                    const std::function<void(const Index&, const Polygon&)>& visit, Index cell = {},
                    int axis = 0) {
  if (polygon.size() < 3) {
    return;
  }
  if (axis == dimensions) {
    visit(cell, polygon);
    return;
  }
  const auto [low, high] =
      std::ranges::minmax(polygon, {}, [&](const Vector& at) { return at[axis]; });
  const int first = static_cast<int>(std::floor(low[axis]));
  for (cell[axis] = first; cell[axis] == first || cell[axis] < high[axis]; ++cell[axis]) {
    for_each_piece(clipped(clipped(polygon, axis, cell[axis], 1), axis, cell[axis] + 1, -1), visit,
                   cell, axis + 1);
  }
}

/// A disc with the area of its circle; or for a radius of 0, one that covers the box.
Polygon disc_at(const Grid& grid, const Vector& centre, const Vector& normal, double radius) {
  const int corners = radius > 0 ? 256 : 4;
  const double turn = 2 * std::numbers::pi / corners;
  const double reach =
      radius > 0 ? radius * std::sqrt(turn / std::sin(turn)) : 2 * grid.size().norm();
  const Vector first = normal.unitOrthogonal();
  const Vector second = normal.cross(first);
  Polygon polygon;
  for (int n = 0; n < corners; ++n) {
    const Vector spoke = reach * (std::cos(n * turn) * first + std::sin(n * turn) * second);
    polygon.push_back(grid.in_cells(centre - grid.corner() + spoke));
  }
  const Vector cells = grid.in_cells(grid.size()).array().round();
  for (const int axis : axes) {
    if (std::abs(normal[axis]) == 1) {  // rounding must not take a plane on a side out of the box
      for (Vector& corner : polygon) {
        corner[axis] =
            grid.axis(axis).periodic() ? corner[axis] : std::clamp(corner[axis], 0.0, cells[axis]);
      }
    } else if (radius == 0 || !grid.axis(axis).periodic()) {
      polygon = clipped(clipped(polygon, axis, 0, 1), axis, cells[axis], -1);
    }
  }
  return polygon;
}

/// Adds a face of the whole box, as the face of the grid that stands for it.
void add_face(const Grid& grid, int across, Index at, double share, std::vector<FaceShare>& faces) {
  for (const int axis : axes) {
    const int cells = grid.axis(axis).cells;
    if (grid.axis(axis).periodic()) {
      at[axis] = (at[axis] % cells + cells) % cells;
    } else if (grid.mirrors(axis) && at[axis] >= cells + (axis == across ? 1 : 0)) {
      at[axis] = 2 * cells - (axis == across ? 0 : 1) - at[axis];
      share = axis == across ? -share : share;
    }
  }
  if (std::abs(share) > 1e-14) {
    faces.push_back({across, at, share});
  }
}

}  // namespace

void Sections::Settings::declare(Schema& schema, bool required) {
  schema.add("through", through, "m", "A place on each plane, or the centre of each disc.")
      .required = required;
  schema.add("normal", normal, "Across them. Flows count that way.").optional();
  schema.add("radius", radius, "m", "Of discs. By default, planes span the box.")
      .positive()
      .optional();
}

Sections::Sections(Setup& setup, const Settings& settings) : model_(setup.model()) {
  const Grid& grid = model_.grid;
  if (setup.has(key) && settings.through.empty()) {
    setup.reject(key, "needs a place, but is an empty list.");
  }
  if (settings.normal.isZero(0)) {
    setup.reject("normal", "needs a direction, but is zero.");
  }
  const Vector normal = settings.normal.stableNormalized();
  for (const int axis : axes) {
    const double width = 2 * settings.radius * std::sqrt(1 - normal[axis] * normal[axis]);
    if (grid.axis(axis).periodic() && width > (1 + 1e-9) * grid.size()[axis]) {
      setup.reject("radius", fmt::format("makes a disc wider than the periodic box along {}. For "
                                         "the whole plane, leave it out.",
                                         axis_name(axis)));
    }
  }
  for (const Vector& centre : settings.through) {
    require_inside(setup, key, {{{.place = centre}}});
    Cut& cut = cuts_.emplace_back();
    // Within a cell, each component of a flux is linear between its two faces.
    for_each_piece(disc_at(grid, centre, normal, settings.radius), [&](const Index& cell,
                                                                       const Polygon& piece) {
      Vector area = Vector::Zero();  // in faces, as seen along each axis
      Vector centroid = Vector::Zero();
      double size = 0;
      for (std::size_t n = 2; n < piece.size(); ++n) {
        const Vector fan = (piece[n - 1] - piece[0]).cross(piece[n] - piece[0]) / 2;
        area += fan;
        size += fan.norm();
        centroid += fan.norm() * (piece[0] + piece[n - 1] + piece[n]) / 3;
      }
      if (size < 1e-14) {
        return;
      }
      centroid /= size;
      for (const int axis : axes) {
        const double high = centroid[axis] - cell[axis];
        add_face(grid, axis, cell, area[axis] * (1 - high), cut.faces);
        add_face(grid, axis, shifted(cell, axis, 1), area[axis] * high, cut.faces);
      }
      cut.pieces.emplace_back(grid.corner() + centroid.cwiseProduct(grid.spacings()),
                              area.cwiseQuotient(grid.spacings()).norm() * grid.cell_size());
    });
  }
}

double Sections::flow(int section) const {
  return carried_through(faces(section), model_.state.velocity, nullptr);
}

double Sections::mean(int section, const Scalar& scalar) const {
  double sum = 0;
  double whole = 0;
  for (const auto& [centroid, area] : cuts_[section].pieces) {
    sum += area * scalar.at(centroid);
    whole += area;
  }
  return sum / whole;
}

}  // namespace CHYLE_SPACE
