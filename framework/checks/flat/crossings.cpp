#include "checks/flat/crossings.hpp"

#include <fmt/format.h>

#include <chyle/sensors.hpp>

namespace chyle {
namespace {

double cross(const Vector& a, const Vector& b) { return a.x() * b.y() - a.y() * b.x(); }

/// Whether the ends of one segment lie on either side of another's line. Each is given by its
/// half, and `apart` goes from the line's middle to the segment's.
bool straddles(const Vector& line, const Vector& apart, const Vector& half) {
  return std::abs(cross(line, apart)) <= (1 + 1e-9) * std::abs(cross(line, half));
}

}  // namespace

std::vector<Crossings::Piece> Crossings::pieces_of(const Model& model,
                                                   const std::vector<Fibres>& all) {
  std::vector<Piece> pieces;
  std::vector<int> degree(model.points.size());
  int number = 0;
  for (const Fibres& fibres : all) {
    for (const Curve& wall : fibres.walls) {
      int index = 0;
      for (const Segment& segment : segments_of(wall)) {
        ++degree[segment.from];
        ++degree[segment.to];
        pieces.push_back({segment, &fibres, number, index++});
      }
      ++number;
    }
  }
  // A free end may rest on another curve, and the diagonals of a lattice are meant to cross.
  std::erase_if(pieces, [&](const Piece& piece) {
    const auto [from, to, spacing, shift] = piece.segment;
    const int least = std::min(degree[from], degree[to]);
    return piece.owner->misplaced || std::min(from, to) >= model.points.active() || least != 2;
  });
  return pieces;
}

Crossings::Crossings(Model& model, const std::vector<Fibres>& all)
    : model_(model),
      pieces_(pieces_of(model, all)),
      middles_(pieces_.size()),
      halves_(pieces_.size()),
      holders_(model.points.size()),
      bins_(model.grid, static_cast<int>(pieces_.size())) {
  for (const Constraint* constraint : constraints_of(model)) {
    for (const int k : constraint->held()) {
      holders_[k] = constraint;
    }
  }
}

void Crossings::inspect() {
  const Vectors& position = model_.state.position;
  const int count = static_cast<int>(pieces_.size());
  double longest = 0;
  double total = 0;
  for (int k = 0; k < count; ++k) {
    const Segment& segment = pieces_[k].segment;
    halves_[k] = model_.grid.in_cells(segment.span(position)) / 2;
    middles_[k] = model_.grid.in_cells(position.col(segment.from)) + halves_[k];
    const double length = 2 * halves_[k].norm();
    longest = std::max(longest, length);
    total += length;
  }
  if (total == 0) {
    return;
  }
  // One torn segment must not make every bin hold every point.
  bins_.fill(middles_, count, 1.001 * std::min(longest, 8 * total / count));
  bins_.for_each_pair([&](int a, int b, const Vector& apart) {
    const Piece& one = pieces_[a];
    const Piece& other = pieces_[b];
    constexpr int kink = 4;  // segments; a slack fibre crumples on this scale, unseen by the grid
    if ((one.wall == other.wall && std::abs(one.index - other.index) <= kink) ||
        std::abs(cross(halves_[a], halves_[b])) < 1e-3 * halves_[a].norm() * halves_[b].norm() ||
        !straddles(halves_[a], apart, halves_[b]) || !straddles(halves_[b], apart, halves_[a])) {
      return;
    }
    const Segment& s = one.segment;
    const Segment& t = other.segment;
    if (!joined(s, t) && s.from != t.from && s.from != t.to && s.to != t.from && s.to != t.to) {
      report(one, other);
    }
  });
}

/// A flag may be clamped inside the body that holds it, and two bodies may overlap at a joint.
bool Crossings::joined(const Segment& one, const Segment& other) {
  const auto holder = [&](const Segment& segment) {
    return holders_[segment.from] != nullptr ? holders_[segment.from] : holders_[segment.to];
  };
  const std::pair<const Constraint*, const Constraint*> pair =
      std::minmax(holder(one), holder(other), std::less<>());
  if (model_.state.time == 0 && pair.first != nullptr) {
    overlapping_.insert(pair);
  }
  return overlapping_.contains(pair);
}

void Crossings::report(const Piece& one, const Piece& other) {
  State& state = model_.state;
  const std::string& first = std::min(one.owner, other.owner)->name;
  const std::string& second = std::max(one.owner, other.owner)->name;
  if (state.has_warned("crossing", first)) {
    return;
  }
  const Vector at = state.position.col(one.segment.from);
  const Vector laps = model_.grid.in_cells(state.position.col(other.segment.from) - at);
  const bool image =
      laps.lpNorm<Eigen::Infinity>() > std::min(model_.grid.x.cells, model_.grid.y.cells) / 2.0;
  const std::string crossed = first != second ? second
                              : image         ? "its own periodic image"
                                              : "itself";
  state.warn({"crossing", first,
              fmt::format("{} crosses {} near {}.", first, crossed, model_.grid.in_words(at)),
              state.time == 0 ? "Check their positions and sizes."
              : holders_[one.segment.from] != nullptr && holders_[other.segment.from] != nullptr
                  ? "Rigid bodies pass through each other unless a force of type contact parts "
                    "them. Add one, or raise its pressure."
                  : "Curves that the fluid carries cannot cross, so the grid or the step no longer "
                    "resolves them there. Refine both, add a contact force, or lower the load."});
}

}  // namespace chyle
