#include "stream_rim.hpp"

#include <algorithm>

namespace chyle {
namespace {

bool has_pressure(const Axis& axis) { return std::ranges::count(axis.edges, Edge::pressure) > 0; }

double& end_of(Eigen::VectorXd& line, int end) { return line[end * (line.size() - 1)]; }
double end_of(const Eigen::VectorXd& line, int end) { return line[end * (line.size() - 1)]; }

}  // namespace

StreamRim::StreamRim(const Grid& grid)
    : grid_(grid), given_(make_lines(grid)), between_(given_), sources_(given_), beside_(given_) {}

double StreamRim::turn(BoxSide side) const {
  return side.outward() * (side.axis == 0 ? 1 : -grid_.x.spacing / grid_.y.spacing);
}

bool StreamRim::streams_along(int axis) const {
  const Axis& own = grid_.axis(axis);
  return !own.prescribed(0) && !own.prescribed(1) && !has_pressure(grid_.axis(1 - axis));
}

void StreamRim::hold_still() {
  moving_ = false;
  for (const BoxSide side : box_sides) {
    given_[side.index()].setZero();
    beside_[side.index()].setZero();
  }
}

Vector StreamRim::trace(const StokesProblem& problem) {
  hold_still();
  Vector uniform = Vector::Zero();
  moving_ = std::ranges::any_of(box_sides, [&](BoxSide side) { return problem.moves(side); });
  if (!moving_) {
    return uniform;
  }
  // A stream function along a periodic axis must end as it began, so what passes straight through
  // is taken out. A uniform flow may not run along a pressure edge.
  for (const BoxSide side : box_sides) {
    if (problem.moves(side) && !has_pressure(grid_.axis(side.along()))) {
      const std::vector<double>& normal = problem.edges[side.index()].normal;
      uniform[side.axis] = Eigen::VectorXd::Map(normal.data(), std::ssize(normal)).mean();
    }
  }
  for (const BoxSide side : box_sides) {
    Eigen::VectorXd& line = given_[side.index()];
    const double rise = side.axis == 0 ? grid_.y.spacing / grid_.x.spacing : -1;
    for (int k = 1; k < line.size() && prescribed(side); ++k) {
      const double normal = problem.moves(side) ? problem.edges[side.index()].normal[k - 1] : 0;
      line[k] = line[k - 1] + rise * (normal - uniform[side.axis]);
    }
  }
  join_given();
  for (const BoxSide side : box_sides) {
    between_[side.index()] = turn(side) * turn(side) * given_[side.index()];
  }
  return uniform;
}

/// Goes round the box against the clock, and lifts each side to meet the one before it. One that
/// follows no other gets a mean of zero, so that two sides apart carry no uniform flow between
/// them.
void StreamRim::join_given() {
  constexpr std::array<BoxSide, 4> round{{{1, 0}, {0, 1}, {1, 1}, {0, 0}}};
  const auto start =
      std::ranges::find_if(round, [&](BoxSide side) { return !prescribed(side); }) - round.begin();
  double reached = 0;
  bool follows = false;
  for (int n = 0; n < 4; ++n) {
    const auto place = (start + n) % 4;
    const BoxSide side = round[place];
    Eigen::VectorXd& line = given_[side.index()];
    const int first = place < 2 ? 0 : 1;
    if (prescribed(side)) {
      line.array() += follows ? reached - end_of(line, first)
                              : -line_sum(line) / static_cast<double>(line.size() - 1);
      reached = end_of(line, 1 - first);
    }
    follows = prescribed(side);
  }
}

bool StreamRim::find_sources(const EdgeForces& forces) {
  bool any = false;
  for (const BoxSide side : box_sides) {
    sources_[side.index()] = turn(side) * forces.friction[side.index()];
    any = any || grid_.no_slip(side);
  }
  // A uniform pressure on an edge has a curl only where it meets another.
  for (const BoxSide x : {BoxSide{0, 0}, BoxSide{0, 1}}) {
    for (const BoxSide y : {BoxSide{1, 0}, BoxSide{1, 1}}) {
      if (grid_.edge(x) == Edge::pressure && grid_.edge(y) == Edge::pressure) {
        end_of(sources_[y.index()], x.end) =
            4 * x.outward() * y.outward() *
            (forces.pressures[y.index()] - forces.pressures[x.index()]) / grid_.y.spacing;
        any = true;
      }
    }
  }
  return any;
}

Vector StreamRim::mean_force(const EdgeForces& forces) const {
  Vector mean = Vector::Zero();
  for (const BoxSide side : box_sides) {
    if (streams_along(side.along())) {
      mean[side.along()] +=
          line_sum(forces.friction[side.index()]) / static_cast<double>(grid_.cells());
    }
    if (streams_along(side.axis)) {
      mean[side.axis] -=
          side.outward() * forces.pressures[side.index()] / grid_.axis(side.axis).length();
    }
  }
  return mean;
}

Vector StreamRim::mean_force(const VectorField& force, Vector sums) const {
  for (const BoxSide side : box_sides) {
    if (!streams_along(side.axis)) {
      sums[side.axis] = 0;
    } else if (grid_.edge(side) == Edge::pressure) {
      for (int k = 0; k < grid_.axis(side.along()).cells; ++k) {
        sums[side.axis] += 0.5 * side.outward() * force[side.axis](side, 0, k);
      }
    }
  }
  return sums / static_cast<double>(grid_.cells());
}

double StreamRim::corner(int x_end, int y_end) const {
  if (grid_.x.prescribed(x_end)) {
    return end_of(given_[x_end], y_end);
  }
  return end_of((grid_.y.prescribed(y_end) ? given_ : beside_)[2 + y_end], x_end);
}

void StreamRim::read(const Vector& mean, EdgeReadings& readings) const {
  for (const BoxSide side : box_sides) {
    const int n = side.index();
    const Axis& along = grid_.axis(side.along());
    if (grid_.no_slip(side)) {
      readings.slip[n] = mean[side.along()] + turn(side) * (beside_[n] - given_[n]).array();
    } else if (grid_.edge(side) == Edge::pressure) {
      const double rise = side.axis == 0 ? corner(side.end, 1) - corner(side.end, 0)
                                         : corner(0, side.end) - corner(1, side.end);
      readings.outflows[n] =
          side.outward() * grid_.depth * grid_.copies() *
          (mean[side.axis] * along.length() + (along.periodic() ? 0 : rise * grid_.x.spacing));
    }
  }
}

}  // namespace chyle
