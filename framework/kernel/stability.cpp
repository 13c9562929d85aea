#include "kernel/stability.hpp"

#include <algorithm>
#include <chyle/scalar.hpp>

namespace chyle {
namespace {

double largest(const auto& values) { return values.size() == 0 ? 0 : values.abs().maxCoeff(); }

}  // namespace

Stability::Stability(const Model& model)
    : model_(model),
      cell_(model.grid.spacings().minCoeff()),
      every_(model.grid.cells() > 4096 ? 4 : 1) {
  for (const int axis : axes) {
    watched_.end[axis] = (model.grid.axis(axis).cells + every_ - 1) / every_;
  }
  points_.fill(Eigen::ArrayXd::Zero(std::int64_t{dimensions} * model.points.active()));
  fluid_.fill(Eigen::ArrayXd::Zero(dimensions * watched_.count()));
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
  in_precision(model_.grid.precision, [&]<class Real>(Real) {
    double* next = fluid_.at(left).data();
    for (const int axis : axes) {
      points_.at(left).segment(axis * active, active) = state.point_velocity.row(axis).head(active);
      const auto view = state.velocity[axis].view<Real>();
      watched_.for_each(
          [&](const Index& at) { *next++ = view.origin[every_ * (&view[at] - view.origin)]; });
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
  std::string place;
  for (const Scalar* scalar : model_.scalars) {
    all_cells(grid).for_each_line([&](const Index& first, int length) {
      const auto line = Eigen::ArrayXd::Map(&scalar->values().view<double>()[first], length);
      if (place.empty() && !std::isfinite(line.sum()) && std::isfinite(fluid_[0].sum())) {
        const auto bad =
            std::ranges::find_if(line, [](double c) { return !(std::abs(c) < 1e300); });
        const Index at = shifted(first, dimensions - 1, static_cast<int>(bad - line.begin()));
        place = "near " + grid.in_words(grid.place(Location::centre, at)) + ", in scalar." +
                scalar->name();
      }
    });
  }
  return place;
}

std::string Stability::worst_place() const {
  if (std::string place = blown_scalar(); !place.empty()) {
    return place;
  }
  const State& state = model_.state;
  const Grid& grid = model_.grid;
  double fastest = -1;
  Vector place = Vector::Zero();
  for_each_cell(grid, [&](const Index& at) {
    if (const double speed = speed_at(state.velocity, at); speed > fastest) {
      fastest = speed;
      place = grid.place(Location::centre, at);
    }
  });
  if (fastest < 0) {
    return grid.empty() ? "in the network"
                        : "everywhere at once: a force or a source is not finite";
  }
  std::string owner;
  double nearest = 5 * cell_;
  for (int k = 0; k < model_.points.active(); ++k) {
    const double distance = nearest_image(state.position.col(k) - place, grid.periods()).norm();
    if (distance < nearest) {
      nearest = distance;
      owner = ", on " + model_.points.owner(k);
    }
  }
  return "near " + grid.in_words(place) + owner;
}

}  // namespace chyle
