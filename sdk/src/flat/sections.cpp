#include <fmt/format.h>

#include <chyle/scalar.hpp>
#include <chyle/sections.hpp>

namespace chyle {
namespace {

int most_stations(const Grid& grid) {
  return 4 * std::max(grid.x.cells, grid.y.cells * grid.copies());
}

/// Adds the faces of the cell that holds a piece of a line, for what passes towards its right.
/// `middle` and `piece` are in cells, from the box's corner. Within a cell, each component of a
/// flux is linear in the volume between its two faces, so it has the same divergence all over the
/// cell.
void add_cell(const Grid& grid, const Eigen::Array2d& middle, const Eigen::Array2d& piece,
              double factor, std::vector<FaceShare>& faces) {
  const int rows = grid.y.cells * grid.copies();
  const auto locate = [](double at, int cells, bool periodic) {
    const double cell = periodic ? std::floor(at) : std::clamp(std::floor(at), 0.0, cells - 1.0);
    return std::pair(static_cast<int>(cell - cells * std::floor(cell / cells)), at - cell);
  };
  const auto [i, across] = locate(middle.x(), grid.x.cells, grid.x.periodic());
  const auto [j, up] = locate(middle.y(), rows, grid.y.periodic());
  const double low = grid.weight(Location::y_face, j);
  const double high = grid.weight(Location::y_face, j + 1);
  // Means along the piece. In round geometry they are of parabolas, and so have a second term.
  const double centre = (low + high) / 2;
  const double weight = std::lerp(low, high, up) / centre;
  const double flare = (high - low) / centre * piece.y();
  const double right = weight * across + flare * piece.x() / 12;
  const double above = up * (low / centre + weight) / 2 + flare * piece.y() / 24;
  for (FaceShare face :
       {FaceShare{0, i, j, piece.y() * (weight - right)}, FaceShare{0, i + 1, j, piece.y() * right},
        FaceShare{1, i, j, -piece.x() * (1 - above)}, FaceShare{1, i, j + 1, -piece.x() * above}}) {
    if (face.j >= grid.y.cells + face.axis) {  // in the half that is an image
      face.j = rows - 1 + face.axis - face.j;
      face.share *= face.axis == 1 ? -1 : 1;
    }
    face.share *= factor;
    if (face.share != 0) {
      faces.push_back(face);
    }
  }
}

void add_line(const Grid& grid, const Vector& start, const Vector& span, double factor,
              std::vector<FaceShare>& faces) {
  const Eigen::Array2d spacing(grid.x.spacing, grid.y.spacing);
  const Eigen::Array2d from = (start - Vector(grid.x.origin, grid.y.origin)).array() / spacing;
  const Eigen::Array2d step = span.array() / spacing;
  if (!(step.abs().sum() < 1e6 && from.abs().sum() < 1e9)) {
    faces.push_back({0, 0, 0, NAN});  // a point that has blown up
    return;
  }
  const Eigen::Array2d sign = step.sign();
  Eigen::Array2d face = sign * ((sign * from).floor() + 1);  // the next that the line crosses
  for (double share = 0; share < 1;) {
    const Eigen::Array2d reach = (step == 0).select(INFINITY, (face - from) / step);
    const int axis = reach.x() < reach.y() ? 0 : 1;
    const double next = std::min(reach[axis], 1.0);
    add_cell(grid, from + (share + next) / 2 * step, (next - share) * step, factor, faces);
    face[axis] += sign[axis];
    share = next;
  }
}

}  // namespace

Sections::Sections(Setup& setup, const std::string& setting, Sites ends)
    : model_(setup.model()),
      stations_(2, most_stations(model_.grid)),
      sensors_(setup, most_stations(model_.grid)) {
  require_pairs(setup, setting, ends);
  ends_ = std::move(ends.all);
  faces_.resize(size());
  for (int section = 0; section < size(); ++section) {
    const Vector line = span(section);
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

std::span<const FaceShare> Sections::faces(int section) const {
  const Grid& grid = model_.grid;
  std::vector<FaceShare>& faces = faces_[section];
  if (end(section, 0).point >= 0 || end(section, 1).point >= 0) {
    faces.clear();
    faces.reserve(2L * most_stations(grid));
  }
  if (faces.empty()) {
    add_line(grid, start(section), span(section), factors_[section], faces);
  }
  return faces;
}

double Sections::diffused(int section, const Scalar& scalar) const {
  return diffused_through(faces(section), scalar);
}

double Sections::mean(int section, const Scalar& scalar) const {
  Vector sums = Vector::Zero();
  for (int k = 0, count = set_stations(section); k < count; ++k) {
    sums += model_.grid.weight(stations_(1, k)) * Vector(scalar.at(stations_.col(k)), 1);
  }
  return sums[0] / sums[1];
}

double Sections::carried(int section, const Scalar* scalar) const {
  if (!joins_points(section)) {
    return carried_through(faces(section), model_.state.velocity, scalar);
  }
  const Vector across = span(section);
  const double scale = factors_[section] * model_.grid.depth;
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
