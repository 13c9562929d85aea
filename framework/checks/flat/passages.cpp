#include "checks/flat/passages.hpp"

#include <fmt/format.h>

#include <chyle/sensors.hpp>
#include <set>

#include "checks/flow_speed.hpp"

namespace chyle {
namespace {

// In cells.
constexpr double narrow = 4.5;
constexpr double sealed = 1.25;  // kernels overlap so far that the two walls move as one

// Of the distance at the flow's top speed. A short gap matters if the main flow passes it. A long
// one is a channel, which matters even if the fluid outside it is far faster.
constexpr double main_share = 0.4;
constexpr double channel_share = 0.002;
constexpr int channel_length = 12;  // pairs of stations

}  // namespace

std::vector<Passages::Station> Passages::stations_of(const Model& model,
                                                     const std::vector<Fibres>& all) {
  std::vector<Station> stations;
  int number = 0;
  for (int owner = 0; owner < std::ssize(all); ++owner) {
    std::set<int> solid;
    for (const Triangle& triangle : all[owner].whole->triangles) {
      solid.insert(triangle.begin(), triangle.end());
    }
    for (const Curve& wall : all[owner].walls) {
      const std::size_t first = stations.size();
      const std::vector<Segment> segments = segments_of(wall);
      double distance = 0;
      double last = -INFINITY;
      for (const Segment& segment : segments) {
        if (distance - last >= 0.9) {
          stations.push_back({segment.from, segment, owner, number, distance, INFINITY,
                              !wall.closed && distance == 0,
                              wall.closed && solid.contains(segment.from)});
          last = distance;
        }
        distance += model.grid.in_cells(segment.span(model.state.position)).norm();
      }
      if (!wall.closed) {
        stations.push_back(
            {segments.back().to, segments.back(), owner, number, distance, INFINITY, true});
      }
      for (std::size_t k = first; wall.closed && k < stations.size(); ++k) {
        stations[k].lap = distance;
      }
      ++number;
    }
  }
  std::erase_if(stations, [&](const Station& station) {
    return all[station.owner].misplaced || station.point >= model.points.active();
  });
  return stations;
}

Passages::Passages(Model& model, const std::vector<Fibres>& all)
    : model_(model),
      all_(all),
      stations_(stations_of(model, all)),
      places_(stations_.size()),
      gaps_(all.size()),
      bins_(model.grid, static_cast<int>(stations_.size())),
      travelled_(
          model.state.keep("checks.travelled", std::vector<double>(fields * all.size() + 1))) {}

/// The cosine of the angle between a wall and the line across a gap: 0 if the wall faces the gap.
double Passages::slant(int station, const Vector& across) const {
  const Vector along = model_.grid.in_cells(stations_[station].along.span(model_.state.position));
  return std::abs(along.dot(across)) / (along.norm() * across.norm() + 1e-300);
}

void Passages::note(int station, const Vector& across, const Vector& far_velocity, double slant,
                    double speed) {
  const State& state = model_.state;
  const Grid& grid = model_.grid;
  const Station& own = stations_[station];
  const Vector span(across.x() * grid.x.spacing, across.y() * grid.y.spacing);
  const Vector middle = state.position.col(own.point) + span / 2;
  const Vector past =
      velocity_at(model_, middle) - (state.point_velocity.col(own.point) + far_velocity) / 2;
  const double through = std::abs(past.dot(Vector(-span.y(), span.x()).normalized()));
  Gap& gap = gaps_[own.owner];
  gap.parallel += slant < 0.2 && through > channel_share * speed ? 1 : 0;
  if (through > gap.speed) {
    gap = {through, across.norm(), middle, gap.parallel};
  }
}

void Passages::note_edges(int station, double speed) {
  const Station& own = stations_[station];
  for (int side = 0; side < 4; ++side) {
    const int direction = side / 2;
    const Axis& axis = model_.grid.axis(direction);
    const Edge edge = axis.edges[side % 2];
    if (edge != Edge::wall && edge != Edge::mirror) {
      continue;
    }
    Vector across = Vector::Zero();
    across[direction] =
        ((side % 2 == 0 ? axis.origin : axis.end()) / axis.spacing - places_[station][direction]) *
        (edge == Edge::mirror ? 2 : 1);
    const double width = std::abs(across[direction]);
    if (width > sealed && width < narrow && (own.end || slant(station, across) < 0.5)) {
      Vector far = Vector::Zero();
      far[1 - direction] = edge == Edge::wall
                               ? axis.sliding[side % 2]
                               : model_.state.point_velocity(1 - direction, own.point);
      note(station, across, far, slant(station, across), speed);
    }
  }
}

void Passages::inspect(double elapsed, double speed) {
  State& state = model_.state;
  const int count = static_cast<int>(stations_.size());
  std::ranges::fill(gaps_, Gap{});
  for (int k = 0; k < count; ++k) {
    places_[k] = model_.grid.in_cells(state.position.col(stations_[k].point));
    note_edges(k, speed);
  }
  bins_.fill(places_, count, narrow);
  bins_.for_each_pair([&](int a, int b, const Vector& apart) {
    const Station& one = stations_[a];
    const Station& other = stations_[b];
    const double arc = std::abs(one.distance - other.distance);
    if ((one.wall == other.wall && std::min(arc, one.lap - arc) < 2 * narrow) ||
        apart.squaredNorm() < sealed * sealed) {
      return;
    }
    if (one.solid && left_of(model_.grid.in_cells(one.along.span(state.position))).dot(apart) > 0) {
      return;
    }
    const double first = slant(a, apart);
    const double second = slant(b, apart);
    if ((one.end || first < 0.5) && (other.end || second < 0.5)) {
      const bool forward = one.owner <= other.owner;
      note(forward ? a : b, forward ? apart : Vector(-apart),
           state.point_velocity.col((forward ? other : one).point), std::max(first, second), speed);
    }
  });

  travelled_.back() += speed * elapsed;
  for (std::size_t owner = 0; owner < gaps_.size(); ++owner) {
    const Gap& gap = gaps_[owner];
    double* record = &travelled_[owner * fields];
    record[through_any] += gap.speed * elapsed;
    record[through_channel] += gap.parallel >= channel_length ? speed * elapsed : 0;
    if (gap.speed > record[fastest]) {
      std::ranges::copy(std::array{gap.speed, gap.width, gap.middle.x(), gap.middle.y()},
                        record + fastest);
    }
  }
  judge(400, INFINITY);  // a run's first moments may not be like the rest
}

void Passages::judge(double least, double speed) {
  State& state = model_.state;
  const double whole = travelled_.back();
  if (whole < least * std::min(model_.grid.x.spacing, model_.grid.y.spacing)) {
    return;
  }
  for (std::size_t owner = 0; owner < gaps_.size(); ++owner) {
    const double* record = &travelled_[owner * fields];
    const std::string& name = all_[owner].name;
    if ((record[through_any] > main_share * whole || record[through_channel] > 0.8 * whole) &&
        speed > 0.01 * record[fastest] && !state.has_warned("narrow_passage", name)) {
      state.warn({"narrow_passage", name,
                  fmt::format("Fluid flows through a gap of {:.2g} cells beside {}, near {}. The "
                              "kernel thickens each wall by over half a cell, so the gap resists "
                              "too much, by an amount that depends on the grid.",
                              record[width], name,
                              model_.grid.in_words(Vector(record[middle_x], record[middle_y]))),
                  "Refine the grid until the gap is at least 8 cells wide; 'chyle converge' "
                  "measures the error."});
    }
  }
}

}  // namespace chyle
