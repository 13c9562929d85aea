#include "walls.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace chyle {
namespace {

constexpr double most_leak = 0.02;
// Cells, of a small triangle's side. Rows of their middles then lie 1.5 apart.
constexpr double widest_division = 2.6;

/// Where a port's fluid enters.
Vector mouth_of(const Port& port) {
  const Grid& grid = port.footprint.grid();
  Index peak{};
  for_each_cell(
      grid, [&](const Index& at) { peak = port.footprint[at] > port.footprint[peak] ? at : peak; });
  return grid.place(Location::centre, peak);
}

/// Of the angle between the normals on its two sides.
double cosine_at(const Triangulation::Hinge& hinge, const Triangulation& mesh,
                 const Vectors& position) {
  const Vector edge = mesh.span(position, hinge[0], hinge[1]);
  const Vector first = edge.cross(mesh.span(position, hinge[0], hinge[2]));
  return first.normalized().dot(mesh.span(position, hinge[0], hinge[3]).cross(edge).normalized());
}

/// Whether any side of one triangle passes through another, which has a corner at the origin.
bool pierces(const Vector& corner, const Triangulation::Sides& own,
             const Triangulation::Sides& other) {
  const std::array<Vector, 3> ends{corner, corner + own.col(0), corner + own.col(1)};
  const Vector normal = other.col(0).cross(other.col(1));
  const double slack = 1e-6 * normal.norm() * other.norm();
  for (int n = 0; n < 3; ++n) {
    const Vector& from = ends.at(n);
    const Vector& to = ends.at((n + 1) % 3);
    const double before = normal.dot(from);
    const double after = normal.dot(to);
    if (std::min(before, after) < -slack && std::max(before, after) > slack) {
      const Vector at = (from + before / (before - after) * (to - from)) / normal.squaredNorm();
      const double first = at.cross(other.col(1)).dot(normal);
      const double second = other.col(0).cross(at).dot(normal);
      if (first >= 0 && second >= 0 && first + second <= 1) {
        return true;
      }
    }
  }
  return false;
}

}  // namespace

Walls::Walls(Model& model, const std::vector<Fibres>& fibres)
    : model_(model),
      flows_(model.state.keep("checks.flows", std::vector<double>(model.ports.size()))),
      all_(all_triangles(model.points), model),
      bins_(model.grid, static_cast<int>(all_.triangles().size())),
      middles_(all_.triangles().size()) {
  Places mouths;
  std::ranges::transform(model.ports, std::back_inserter(mouths), mouth_of);
  Vectors starts = model.state.position;
  std::vector<std::size_t> part_of(model.points.size());
  for (int k = 0; k < model.points.size(); ++k) {
    starts.col(k) = model.points.start(k);
  }
  for (const Fibres& structure : fibres) {
    const Region& whole = *structure.whole;
    std::vector<std::vector<Triangle>> parts(std::max<std::size_t>(whole.parts.size(), 1));
    for (std::size_t part = 0; part < parts.size(); ++part) {
      for (const int k : whole.parts.empty() ? whole.points : whole.parts[part]) {
        part_of[k] = part;
      }
    }
    for (const Triangle& triangle : whole.triangles) {
      parts[std::min(part_of[triangle[0]], parts.size() - 1)].push_back(triangle);
    }
    for (const std::vector<Triangle>& triangles : parts) {
      if (triangles.empty() || structure.misplaced) {
        continue;
      }
      Surface& surface = surfaces_.emplace_back(Surface{structure.name, {triangles, model}});
      for (const Triangle& triangle : triangles) {
        surface.divisions.push_back(
            Triangulation::divisions(surface.mesh.sides(starts, triangle), model.grid));
      }
      for (const Triangulation::Hinge& hinge : surface.mesh.hinges()) {
        surface.first_cosines.push_back(cosine_at(hinge, surface.mesh, starts));
      }
      // Pores are meant to empty it.
      if (surface.mesh.encloses() && model.all_of<PorousLaw>().empty()) {
        surface.first_volume = surface.mesh.moments(starts).volume;
        for (std::size_t port = 0; port < mouths.size(); ++port) {
          if (surface.mesh.surrounds(starts, mouths[port])) {
            surface.ports.push_back(port);
          }
        }
      }
    }
  }
  books_ = &model.state.keep("checks.books", std::vector<double>(2 * surfaces_.size()));
}

void Walls::evolve(double length) {
  const std::vector<double>& now = model_.state.flows;
  for (std::size_t n = 0; n < surfaces_.size(); ++n) {
    for (const std::size_t port : surfaces_[n].ports) {
      const double added = length * (flows_[port] + now[port]) / 2;
      (*books_)[2 * n] += added;
      (*books_)[2 * n + 1] += std::abs(added) / 2;
    }
  }
  std::ranges::copy(now, flows_.begin());
}

void Walls::inspect(double /*elapsed*/, double /*speed*/) {
  for (std::size_t n = 0; n < surfaces_.size(); ++n) {
    inspect_mesh(surfaces_[n]);
    inspect_volume(n);
  }
  if (!surfaces_.empty()) {
    inspect_crossings();
  }
}

std::string Walls::near(int point) const {
  return model_.grid.in_words(Vector(model_.state.position.col(point)));
}

void Walls::inspect_mesh(const Surface& surface) {
  State& state = model_.state;
  const Triangulation& mesh = surface.mesh;
  for (std::size_t n = 0; const Triangle& triangle : mesh.triangles()) {
    const double side =
        Triangulation::longest_side(mesh.sides(state.position, triangle), model_.grid);
    if (side > widest_division * surface.divisions[n++] &&
        !state.has_warned("stretched", surface.name)) {
      state.warn(
          {"stretched", surface.name,
           fmt::format("{} has stretched until fluid passes it, near {}, where a triangle is "
                       "{:.2g} cells long.",
                       surface.name, near(triangle[0]), side),
           "If it is meant to stretch so far, start it nearer its final shape, with "
           "`rest_fraction`. If not, its load is too large for its stiffness."});
    }
  }
  for (std::size_t n = 0; const Triangulation::Hinge& hinge : mesh.hinges()) {
    const int from = hinge[0];
    // A shape may have sharp edges of its own.
    if (surface.first_cosines[n++] > 0.5 && cosine_at(hinge, mesh, state.position) < -0.5 &&
        !state.has_warned("crumpled", surface.name)) {
      state.warn(
          {"crumpled", surface.name,
           fmt::format("{} folds by over 120 degrees from one triangle to the next, near {}, "
                       "so its mesh shapes it there.",
                       surface.name, near(from)),
           "A membrane wrinkles where it is compressed. Give it `shell_bending`, a "
           "`rest_fraction` below 1, or a smaller `spacing`."});
    }
  }
}

void Walls::inspect_volume(std::size_t index) {
  const Surface& surface = surfaces_[index];
  State& state = model_.state;
  if (surface.first_volume == 0 || state.has_warned("leak", surface.name)) {
    return;
  }
  const double expected = surface.first_volume + (*books_)[2 * index];
  const double change = (surface.mesh.moments(state.position).volume - expected) /
                        (surface.first_volume + (*books_)[2 * index + 1]);
  if (std::abs(change) > most_leak) {
    state.warn(
        {"leak", surface.name,
         fmt::format("{} has {} {:.2g}% of its volume, and no source explains it.", surface.name,
                     change < 0 ? "lost" : "gained", 100 * std::abs(change)),
         R"(Take a shorter step or a smaller time.tolerance, and fluid.precision = "double".)"});
  }
}

void Walls::inspect_crossings() {
  State& state = model_.state;
  const std::vector<Triangle>& triangles = all_.triangles();
  double longest = 0;
  for (std::size_t n = 0; n < triangles.size(); ++n) {
    const Triangulation::Sides sides = all_.sides(state.position, triangles[n]);
    middles_[n] =
        model_.grid.in_cells(state.position.col(triangles[n][0]) + sides.rowwise().sum() / 3);
    longest = std::max(longest, Triangulation::longest_side(sides, model_.grid));
  }
  bins_.fill(middles_, static_cast<int>(middles_.size()), longest);
  std::array<int, 2> found{-1, -1};
  bins_.for_each_pair([&](int a, int b, const Vector& /*apart*/) {
    const Triangle& one = triangles[a];
    const Triangle& other = triangles[b];
    if (found[0] < 0 && std::ranges::find_first_of(one, other) == one.end()) {
      const Vector corner = all_.span(state.position, other[0], one[0]);
      const Triangulation::Sides first = all_.sides(state.position, one);
      const Triangulation::Sides second = all_.sides(state.position, other);
      if (pierces(corner, first, second) || pierces(-corner, second, first)) {
        found = {one[0], other[0]};
      }
    }
  });
  if (found[0] < 0) {
    return;
  }
  const std::string one = model_.points.owner(found[0]);
  const std::string other = model_.points.owner(found[1]);
  state.warn(
      {"crossing", one.substr(0, one.find('[')),
       fmt::format("{} crosses {}, near {}.", one, other == one ? "itself" : other, near(found[0])),
       state.time == 0 ? "Move them apart." : "Take a shorter step, or a finer grid and mesh."});
}

}  // namespace chyle
