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
  // is taken out. A uniform flow may not run along a pressure edge, or towards an axis.
  for (const BoxSide side : box_sides) {
    if (problem.moves(side) && !has_pressure(grid_.axis(side.along())) &&
        !(grid_.axisymmetric && side.axis == 1)) {
      const std::vector<double>& normal = problem.edges[side.index()].normal;
      double sum = 0;
      for (int k = 0; k < std::ssize(normal); ++k) {
        sum += grid_.weight(side, k) * normal[k];
      }
      uniform[side.axis] = sum / (static_cast<double>(normal.size()) * grid_.mean_weight());
    }
  }
  for (const BoxSide side : box_sides) {
    Eigen::VectorXd& line = given_[side.index()];
    const double rise = side.axis == 0 ? grid_.y.spacing / grid_.x.spacing : -1;
    for (int k = 1; k < line.size() && prescribed(side); ++k) {
      const double normal = problem.moves(side) ? problem.edges[side.index()].normal[k - 1] : 0;
      line[k] = line[k - 1] + rise * grid_.weight(side, k - 1) * (normal - uniform[side.axis]);
    }
  }
  join_given();
  if (grid_.axisymmetric) {
    divide_given_by_weights();
  }
  for (const BoxSide side : box_sides) {
    between_[side.index()] = turn(side) * turn(side) * grid_.widening(side) * given_[side.index()];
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

/// The flux counts from the axis. Any side that is not joined to it has a mean of zero, and so has
/// the axis then.
void StreamRim::divide_given_by_weights() {
  const double on_axis = given_.back()[0];
  for (const BoxSide side : box_sides) {
    Eigen::VectorXd& line = given_[side.index()];
    for (int k = 0; k < line.size() && prescribed(side); ++k) {
      const double weight =
          grid_.weight(Location::y_face, side.axis == 0 ? k : side.end * grid_.y.cells);
      line[k] = weight > 0 ? (line[k] - on_axis) / weight : 0;
    }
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
          line_sum(forces.friction[side.index()].cwiseProduct(weights_beside(grid_, side))) /
          volume();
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
        sums[side.axis] +=
            0.5 * side.outward() * grid_.weight(side, k) * force[side.axis](side, 0, k);
      }
    }
  }
  return sums / volume();
}

double StreamRim::corner(int x_end, int y_end) const {
  const double weight = grid_.weight(Location::y_face, y_end * grid_.y.cells);
  if (grid_.x.prescribed(x_end)) {
    return weight * end_of(given_[x_end], y_end);
  }
  return weight * end_of((grid_.y.prescribed(y_end) ? given_ : beside_)[2 + y_end], x_end);
}

void StreamRim::read(const Vector& mean, EdgeReadings& readings) const {
  for (const BoxSide side : box_sides) {
    const int n = side.index();
    const Axis& along = grid_.axis(side.along());
    if (grid_.no_slip(side)) {
      const double wider = grid_.widening(side);
      readings.slip[n] =
          mean[side.along()] + turn(side) * ((2 - wider) * beside_[n] - wider * given_[n]).array();
    } else if (grid_.edge(side) == Edge::pressure) {
      const double rise = side.axis == 0 ? corner(side.end, 1) - corner(side.end, 0)
                                         : corner(0, side.end) - corner(1, side.end);
      readings.outflows[n] = side.outward() * grid_.depth * grid_.copies() *
                             (mean[side.axis] * along.length() * grid_.mean_weight() +
                              (along.periodic() ? 0 : rise * grid_.x.spacing));
    }
  }
}

}  // namespace chyle
