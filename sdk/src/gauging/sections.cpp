#include <fmt/format.h>

#include <chyle/scalar.hpp>
#include <chyle/sections.hpp>

namespace chyle {
namespace {

int most_stations(const Grid& grid) {
  return 4 * std::max(grid.x.cells, grid.y.cells * grid.copies());
}

/// m^2/s towards the right of a line, with Grid::weight(). Within a cell, each component is linear
/// between its two faces, so lines that enclose a region add up to exactly what its sources give.
double flux_through_faces(const VectorField& velocity, const Vector& start, const Vector& span,
                          const Scalar* scalar) {
  const Grid& grid = velocity.grid();
  const Eigen::Array2d spacing(grid.x.spacing, grid.y.spacing);
  const Eigen::Array2d from = (start - Vector(grid.x.origin, grid.y.origin)).array() / spacing;
  const Eigen::Array2d step = span.array() / spacing;
  const auto index = [](double cell, int cells, bool periodic) {
    return static_cast<int>(periodic ? cell - cells * std::floor(cell / cells)
                                     : std::clamp(cell, 0.0, cells - 1.0));
  };
  if (!(step.abs().sum() < 1e7 && from.abs().sum() < 1e9)) {
    return NAN;  // a point that has blown up
  }
  double flux = 0;
  for (double share = 0; share < 1;) {
    double next = 1;  // where the line next crosses a face
    for (const int axis : {0, 1}) {
      const double sign = std::copysign(1.0, step[axis]);
      const double face = sign * std::floor(sign * (from[axis] + share * step[axis]) + 1 + 1e-6);
      next = step[axis] == 0 ? next : std::min(next, (face - from[axis]) / step[axis]);
    }
    const Eigen::Array2d middle = from + (share + next) / 2 * step;
    const int rows = grid.y.cells * grid.copies();
    const Eigen::Array2d cell(
        grid.x.periodic() ? std::floor(middle.x()) : index(middle.x(), grid.x.cells, false),
        grid.y.periodic() ? std::floor(middle.y()) : index(middle.y(), rows, false));
    const int i = index(cell.x(), grid.x.cells, grid.x.periodic());
    const int j = index(cell.y(), rows, grid.y.periodic());
    const Eigen::Array2d within = middle - cell;
    const double weight = grid.weight(grid.y.origin + middle.y() * grid.y.spacing);
    const double low = grid.weight(Location::y_face, j);
    const double high = grid.weight(Location::y_face, j + 1);
    const double below = within.y() * (low + weight) / (low + high);  // of the cell's volume
    const double u =
        weight * std::lerp(velocity.x.unfolded(i, j), velocity.x.unfolded(i + 1, j), within.x());
    const double v =
        std::lerp(low * velocity.y.unfolded(i, j), high * velocity.y.unfolded(i, j + 1), below);
    const double load = scalar != nullptr ? scalar->at(start + (share + next) / 2 * span) : 1;
    flux += load * (next - share) * (u * span.y() - v * span.x());
    share = next;
  }
  return flux;
}

}  // namespace

void require_inside(const Setup& setup, const std::string& setting, const Sites& sites) {
  for (const Site& site : sites.all) {
    if (!setup.grid().contains(site.place)) {
      setup.reject(setting, fmt::format("has the place {}, which is outside the domain.",
                                        setup.grid().in_words(site.place)));
    }
  }
}

Sections::Sections(Setup& setup, const std::string& setting, Sites ends)
    : model_(setup.model()),
      stations_(2, most_stations(model_.grid)),
      sensors_(setup, most_stations(model_.grid)) {
  if (setup.has(setting) && (ends.all.empty() || ends.all.size() % 2 != 0)) {
    setup.reject(setting,
                 fmt::format("needs two ends for each line, but has {}. An end is the name "
                             "of a point, [x, y], or [structure, x, y].",
                             ends.all.size()));
  }
  require_inside(setup, setting, ends);
  ends_ = std::move(ends.all);
  for (int section = 0; section < size(); ++section) {
    const Vector line = span(section);
    if (line.isZero(0) && end(section, 0).point == end(section, 1).point) {
      setup.reject(setting, fmt::format("has a line whose ends are the same, at {}.",
                                        model_.grid.in_words(start(section))));
    }
    const bool level = std::abs(line.x()) > (1 + 1e-9) * std::abs(line.y());
    factors_.push_back((level ? -line.x() : line.y()) < 0 ? -1 : 1);
    // The depth is that of half a turn, which a line on one side of the axis must make twice.
    const double from = (start(section).y() - model_.grid.midline()) / model_.grid.y.spacing;
    if (model_.grid.axisymmetric && from * (from + line.y() / model_.grid.y.spacing) > -1e-6) {
      factors_.back() *= 2;
    } else if (model_.grid.axisymmetric &&
               std::abs(2 * from + line.y() / model_.grid.y.spacing) > 1e-3) {
      setup.reject(setting, fmt::format("has a line from {} that crosses the axis, but is not "
                                        "symmetric about it, so it sweeps no one surface.",
                                        model_.grid.in_words(start(section))));
    }
  }
}

Vector Sections::start(int section) const { return end(section, 0).at(model_.state.position); }

Vector Sections::span(int section) const {
  return end(section, 1).at(model_.state.position) - start(section);
}

void Sections::label(Output& output, const std::string& name, bool above) const {
  for (int section = 0; section < size(); ++section) {
    const Vector at = end(section, (span(section).y() > 0) == above ? 1 : 0).place;
    output.labels.push_back(
        {size() > 1 ? fmt::format("{} {}", name, section + 1) : name, at, above});
  }
}

double Sections::pressure(int section) const {
  return value_at(model_.state.pressure, start(section) + span(section) / 2);
}

int Sections::set_stations(int section) const {
  // In round geometry their number is even, so that none straddles the axis.
  const Vector across = span(section);
  const int group = model_.grid.axisymmetric ? 2 : 1;
  const double wanted = group * std::round(2 * across.norm() / model_.grid.y.spacing / group);
  const int count =
      static_cast<int>(std::clamp<double>(wanted, group, static_cast<double>(stations_.cols())));
  for (int k = 0; k < count; ++k) {
    stations_.col(k) = start(section) + (k + 0.5) / count * across;
  }
  return count;
}

double Sections::diffused(int section, const Scalar& scalar) const {
  const Grid& grid = model_.grid;
  const Vector right = -left_of(span(section));
  const int count = set_stations(section);
  double sum = 0;
  for (int k = 0; k < count; ++k) {
    for (const int axis : {0, 1}) {
      const double spacing = grid.axis(axis).spacing;
      const Vector half = Vector::Unit(axis) * spacing / 2;
      sum += grid.weight(stations_(1, k)) * right[axis] / spacing *
             (scalar.at(stations_.col(k) - half) - scalar.at(stations_.col(k) + half));
    }
  }
  return scalar.diffusivity() * sum / count * factors_[section] * grid.depth;
}

double Sections::mean(int section, const Scalar& scalar) const {
  Vector sums = Vector::Zero();
  for (int k = 0, count = set_stations(section); k < count; ++k) {
    sums += model_.grid.weight(stations_(1, k)) * Vector(scalar.at(stations_.col(k)), 1);
  }
  return sums[0] / sums[1];
}

double Sections::carried(int section, const Scalar* scalar) const {
  const Vector across = span(section);
  const double scale = factors_[section] * model_.grid.depth;
  if (end(section, 0).point < 0 || end(section, 1).point < 0) {
    return scale * flux_through_faces(model_.state.velocity, start(section), across, scalar);
  }
  // Walls move with the kernel's velocity, so between two of them that is the one which is kept.
  const int count = set_stations(section);
  const Vectors& velocities = sensors_.velocities(stations_, count);
  Vector sum = Vector::Zero();
  for (int k = 0; k < count; ++k) {
    const double load = scalar != nullptr ? scalar->at(stations_.col(k)) : 1;
    sum += load * model_.grid.weight(stations_(1, k)) * velocities.col(k);
  }
  return sum.dot(Vector(across.y(), -across.x())) / count * scale;
}

}  // namespace chyle
