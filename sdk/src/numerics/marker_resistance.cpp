#include "marker_resistance.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <chyle/bins.hpp>
#include <utility>

namespace CHYLE_SPACE {
namespace {

// These change the number of iterations, and not the answer.
constexpr double unpredicted = 5e-3;                // of a marker's own mobility
constexpr double reach = dimensions == 2 ? 12 : 6;  // cells, to a neighbour

}  // namespace

MarkerResistance::MarkerResistance(Model& model, std::vector<Constraint::Marker> markers,
                                   const std::vector<int>& bodies)
    : model_(model), markers_(std::move(markers)), mobility_(model, 1), groups_(markers_.size()) {
  const auto count = static_cast<int>(markers_.size());
  Places places;
  for (const Constraint::Marker& marker : markers_) {
    places.push_back(model_.grid.in_cells(marker.at));
  }
  Bins bins(model_.grid, count);
  bins.fill(places, count, reach);
  std::vector<std::pair<double, int>> near;
  for (int m = 0; m < count; ++m) {
    near.assign(group_size - 1, {reach, m});
    bins.for_each_near(places[m], [&](int other, const Vector& apart) {
      if (other < m && bodies[other] == bodies[m]) {
        near.emplace_back(apart.norm(), other);
      }
    });
    std::ranges::partial_sort(near, near.begin() + group_size - 1);
    for (int n = 0; n < group_size - 1; ++n) {
      groups_[m].markers[group_size - 2 - n] = near[n].second;
    }
    groups_[m].markers.back() = m;
  }
}

void MarkerResistance::prepare(double inertia, double viscosity) {
  const double ratio = viscosity / model_.fluid.viscosity;
  const double rung = std::exp2(2 * std::round(std::log2(inertia / ratio) / 2));
  if (std::exchange(fitted_, {rung, ratio}) == std::array{rung, ratio}) {
    return;
  }
  mobility_.set_inertia(rung);
  own_ = mobility_.own(rung) / ratio;
  model_.team.split(static_cast<int>(groups_.size()), [&](Range share) {
    for (int m = share.begin; m < share.end; ++m) {
      fit(groups_[m], ratio);
    }
  });
}

void MarkerResistance::fit(Group& group, double viscosity_ratio) const {
  using Covariance = Eigen::Matrix<double, dimensions * group_size, dimensions * group_size>;
  const Grid& grid = model_.grid;
  const Vector& here = markers_[group.markers.back()].at;
  const auto at = [&](Eigen::Index n) -> Vector {
    return here + nearest_image(markers_[group.markers[n]].at - here, grid.periods()) -
           grid.middle();
  };
  const unsigned mirrors = mobility_.mirrors_near(here - grid.middle());
  Covariance covariance = unpredicted * own_ * Covariance::Identity();
  const auto block = [&](Eigen::Index a, Eigen::Index b) {
    return covariance.block<dimensions, dimensions>(dimensions * a, dimensions * b);
  };
  const auto lacking =
      std::count(group.markers.begin(), group.markers.end() - 1, group.markers.back());
  for (Eigen::Index a = lacking; a < group_size; ++a) {
    for (Eigen::Index b = lacking; b <= a; ++b) {
      block(a, b) += mobility_.with_images(at(a), at(b), mirrors) / viscosity_ratio;
    }
    block(a, a) += markers_[group.markers[a]].give;
  }
  // The last rows of the inverse of its Cholesky factor
  const Eigen::LLT<Covariance> factor(covariance);
  group.weights = Covariance::Identity().rightCols<dimensions>();
  for (const int axis : axes) {
    factor.matrixU().solveInPlace(group.weights.col(axis));
  }
}

}  // namespace CHYLE_SPACE
