#include "kernel/stability.hpp"

#include <algorithm>
#include <chyle/scalar.hpp>

namespace chyle {
namespace {

double largest(const auto& values) { return values.size() == 0 ? 0 : values.abs().maxCoeff(); }

}  // namespace

Stability::Stability(const Model& model)
    : model_(model),
      cell_(std::min(model.grid.x.spacing, model.grid.y.spacing)),
      every_(model.grid.cells() > 4096 ? 4 : 1) {
  const auto watched = [&](const Axis& axis) { return (axis.cells + every_ - 1) / every_; };
  points_.fill(Eigen::ArrayXd::Zero(2L * model.points.active()));
  fluid_.fill(Eigen::ArrayXd::Zero(2L * watched(model.grid.x) * watched(model.grid.y)));
}

void Stability::make_room(int steps) {
  steps = std::min(steps, window);
  seen_ = std::min(seen_ + steps, window);
  for (History* history : {&points_, &fluid_}) {
    std::rotate(history->begin(), history->end() - steps, history->end());
  }
}

void Stability::observe(int left) {
  const State& state = model_.state;
  const int active = model_.points.active();
  points_.at(left).head(active) = state.point_velocity.row(0).head(active);
  points_.at(left).tail(active) = state.point_velocity.row(1).head(active);
  in_precision(model_.grid.precision, [&]<class Real>(Real) {
    double* next = fluid_.at(left).data();
    for (const auto& view : {state.velocity.x.view<Real>(), state.velocity.y.view<Real>()}) {
      for (int i = 0; i < model_.grid.x.cells; i += every_) {
        for (int j = 0; j < model_.grid.y.cells; j += every_) {
          *next++ = view(i, j);
        }
      }
    }
  });
}

double Stability::courant(double step) const {
  const Vectors& position = model_.state.position;
  const bool inside =
      position.cols() == 0 || (model_.grid.contains(position.rowwise().minCoeff(), 2) &&
                               model_.grid.contains(position.rowwise().maxCoeff(), 2));
  if (!inside || !std::isfinite(points_[0].sum() + fluid_[0].sum()) || !blown_scalar().empty()) {
    return INFINITY;
  }
  return std::max(largest(points_[0]), largest(fluid_[0])) * step / cell_;
}

bool Stability::rough(double step) const {
  // A mode of frequency w has second differences of (w step)^2 times its size. A contact gives one
  // kink, so both halves of the window must show them. Rounding stays below the floor.
  // What passes is a swing from step to step of under 1% of the largest speed.
  const auto swings = [&](const History& speed) {
    const double limit = 0.04 * largest(speed[0]) + 1e-6 * cell_ / step;
    const double late = largest(speed[0] - 2 * speed[1] + speed[2]);
    const double early = largest(speed[3] - 2 * speed[4] + speed[5]);
    // A mode that grows manyfold in each step leaves the early half far below the limit.
    const bool explodes = 2 * late > largest(speed[0]) && 2 * early > largest(speed[3]);
    return late > limit && (early > limit || explodes);
  };
  return swings(points_) || swings(fluid_);
}

bool Stability::swinging(double step) const {
  const auto swings = [&](const History& speed) {
    double fastest = 0;
    for (const auto& one : speed) {
      fastest = std::max(fastest, largest(one));
    }
    const double limit = 0.4 * fastest + 1e-6 * cell_ / step;
    return largest(speed[0] - 2 * speed[1] + speed[2]) > limit &&
           largest(speed[3] - 2 * speed[4] + speed[5]) > limit;
  };
  return seen_ == window && (swings(points_) || swings(fluid_));
}

std::string Stability::blown_scalar() const {
  const Grid& grid = model_.grid;
  for (const Scalar* scalar : model_.scalars) {
    for (int i = 0; i < grid.x.cells; ++i) {
      const Eigen::Map<const Eigen::ArrayXd> column(scalar->values().view<double>().column(i),
                                                    grid.y.cells);
      if (!std::isfinite(column.sum()) && std::isfinite(fluid_[0].sum())) {
        const auto bad =
            std::ranges::find_if(column, [](double c) { return !(std::abs(c) < 1e300); });
        const int j = static_cast<int>(bad - column.begin());
        return "near " + grid.in_words(grid.position(Location::centre, i, j)) + ", in scalar." +
               scalar->name();
      }
    }
  }
  return "";
}

std::string Stability::worst_place() const {
  if (std::string place = blown_scalar(); !place.empty()) {
    return place;
  }
  const State& state = model_.state;
  const Grid& grid = model_.grid;
  double fastest = -1;
  Vector place = Vector::Zero();
  for_each_cell(grid, [&](int i, int j) {
    const double speed = std::hypot(state.velocity.x(i, j), state.velocity.y(i, j));
    if (speed > fastest) {
      fastest = speed;
      place = grid.position(Location::centre, i, j);
    }
  });
  if (fastest < 0) {
    return grid.empty() ? "in the network"
                        : "everywhere at once: a force or a source is not finite";
  }
  std::string owner;
  double nearest = 5 * cell_;
  const Vector box(grid.x.length(), grid.y.length() * grid.copies());
  for (int k = 0; k < model_.points.active(); ++k) {
    const Eigen::Array2d laps = (state.position.col(k) - place).array() / box.array();
    const double distance = ((laps - laps.round()) * box.array()).matrix().norm();
    if (distance < nearest) {
      nearest = distance;
      owner = ", on " + model_.points.owner(k);
    }
  }
  return "near " + grid.in_words(place) + owner;
}

}  // namespace chyle
