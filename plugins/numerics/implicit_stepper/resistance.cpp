#include "resistance.hpp"

#include <Eigen/Cholesky>
#include <chyle/bins.hpp>
#include <chyle/on_surfaces.hpp>
#include <utility>

namespace chyle {
namespace {

// These change the number of iterations, and not the answer.
constexpr double reach = 4.5;   // cells, to a neighbour
constexpr double noise = 3e-4;  // of a point's own mobility: what the model cannot predict
constexpr double turn = 0.2;    // rad, before a group is fitted anew
constexpr int rounds_between_looks = 4;
// A structure that needs a cushion is stiff at the grid's own scale too. Aliasing makes the fluid
// more mobile there than the Gaussians say, so the model takes narrower ones, and more noise.
constexpr double cushioned_variance = 0.7;
constexpr double cushioned_noise = 3e-3;
// So is a surface, whose fit to the flow undoes some of the kernel's smoothing.
constexpr double surface_variance = 0.35;
constexpr double surface_noise = 3e-2;

template <class Numbers>
auto shape_of(Numbers& shapes, int k) {
  using Shape = Eigen::Matrix<double, dimensions, BlockCholesky::band + 1>;
  using Mapped = std::conditional_t<std::is_const_v<Numbers>, const Shape, Shape>;
  return Eigen::Map<Mapped>(shapes.data() + std::ptrdiff_t{k} * Shape::SizeAtCompileTime);
}

}  // namespace

std::vector<double> extents_of(const Model& model) {
  std::vector<double> extents;
  extents.reserve(model.points.size());
  for (const bool surface : on_surfaces(model.points)) {
    const double width = dimensions == 2 || surface ? 1 : std::sqrt(cell_squared(model.grid));
    extents.push_back(width * model.points.length(static_cast<int>(extents.size())));
  }
  return extents;
}

Resistance::Resistance(Setup& setup, double softness)
    : grid_(setup.grid()),
      team_(setup.team()),
      points_(setup.points()),
      cell_(std::sqrt(cell_squared(grid_))),
      periods_(grid_.periods()),
      extents_(extents_of(setup.model())),
      softness_(softness / (setup.fluid().density * grid_.depth)),
      has_surfaces_(std::ranges::count(on_surfaces(points_), true) > 0),
      mobility_(setup.model(), has_surfaces_  ? surface_variance
                               : softness > 0 ? cushioned_variance
                                              : 1),
      groups_(points_.active()),
      shapes_(setup.keep_numbers("shapes", dimensions * group_size * points_.active())),
      inertia_(setup.keep_numbers("shapes_inertia", 1)[0]),
      rounds_(setup.keep_numbers("shapes_rounds", 1)[0]),
      fitted_shapes_(shapes_),
      seats_(groups_.size()),
      refitted_(groups_.size()) {
  choose_neighbours();
  stale_.reserve(groups_.size() * group_size);
  for (int k = 0; k < points_.active(); ++k) {
    measure(setup.state().position, k);
    for (int n = 0; n < group_size; ++n) {
      seats_[groups_[k].points[n]].push_back(k * group_size + n);
    }
  }
}

void Resistance::choose_neighbours() {
  std::vector<Vector> places(points_.active());
  for (int k = 0; k < points_.active(); ++k) {
    places[k] = grid_.in_cells(points_.start(k));
  }
  Bins bins(grid_, points_.active());
  bins.fill(places, points_.active(), reach * cell_ / grid_.spacings().minCoeff());
  std::vector<std::pair<double, int>> near;
  for (int k = 0; k < points_.active(); ++k) {
    near.assign(group_size - 1, {reach * cell_, k});
    bins.for_each_near(places[k], [&](int other, const Vector& /*apart*/) {
      if (other < k) {
        near.emplace_back(offset(points_.start(k), points_.start(other)).norm(), other);
      }
    });
    std::ranges::partial_sort(near, near.begin() + group_size - 1);
    for (int n = 0; n < group_size - 1; ++n) {
      groups_[k].points[group_size - 2 - n] = near[n].second;
    }
    groups_[k].points.back() = k;
  }
}

std::vector<std::pair<int, int>> Resistance::pattern() const {
  std::vector<std::pair<int, int>> places;
  for (const Group& group : groups_) {
    for (const int row : group.points) {
      for (const int column : group.points) {
        places.emplace_back(row, column);
      }
    }
  }
  return places;
}

bool Resistance::has_turned(const Vectors& position, int k) const {
  const auto shape = shape_of(std::as_const(shapes_), k);
  const Vector here = position.col(k);
  for (const int n : {0, group_size - 2}) {
    const int other = groups_[k].points[n];
    const Vector then = shape.col(n);
    const Vector now = offset(here, position.col(other));
    if ((now - then).squaredNorm() > turn * turn * then.squaredNorm()) {
      return true;
    }
  }
  return std::ranges::any_of(axes, [&](int axis) {
    const double height = shape(axis, group_size - 1);
    return grid_.mirrors(axis) && std::abs(here[axis] - grid_.middle()[axis] - height) * cell_ >
                                      2 * turn * (cell_ * cell_ + height * height);
  });
}

void Resistance::measure(const Vectors& position, int k) {
  auto shape = shape_of(shapes_, k);
  for (int n = 0; n < group_size - 1; ++n) {
    shape.col(n) = offset(position.col(k), position.col(groups_[k].points[n]));
  }
  shape.col(group_size - 1) = position.col(k) - grid_.middle();
  shape(0, group_size - 1) = 0;
}

void Resistance::fit(int k) {
  constexpr int size = dimensions * group_size;
  using Covariance = Eigen::Matrix<double, size, size>;
  Group& group = groups_[k];
  auto at = shape_of(shapes_, k).eval();
  at.leftCols<group_size - 1>().colwise() += at.col(group_size - 1).eval();
  const unsigned mirrors = mobility_.mirrors_near(at.col(group_size - 1));
  const Block own = mobility_(Vector::Zero());

  const double share = has_surfaces_ ? surface_noise : softness_ > 0 ? cushioned_noise : noise;
  const double unpredicted =
      share * own(0, 0) + (softness_ > 0 ? softness_ * inertia_ / extents_[k] : 0);
  Covariance covariance = Covariance::Identity() * unpredicted;
  const auto lacking = std::count(group.points.begin(), group.points.end() - 1, k);
  for (Eigen::Index a = lacking; a < group_size; ++a) {
    for (Eigen::Index b = lacking; b <= a; ++b) {
      auto block = covariance.block<dimensions, dimensions>(dimensions * a, dimensions * b);
      block = mobility_.with_images(at.col(a), at.col(b), mirrors, block);
    }
  }
  // The last rows of the inverse of its Cholesky factor
  auto errors = Covariance::Identity().rightCols<dimensions>().eval();
  const Eigen::LLT<Covariance> factor(covariance);
  for (const int axis : axes) {
    factor.matrixU().solveInPlace(errors.col(axis));
  }
  for (Eigen::Index n = 0; n < group_size; ++n) {
    group.weights[n] = std::sqrt(ring_weight(grid_, at(1, n))) *
                       errors.block<dimensions, dimensions>(dimensions * n, 0);
  }
}

void Resistance::follow(const Vectors& position, double inertia, const std::vector<int>& slots,
                        std::vector<Block>& matrix) {
  if (inertia > 3 * inertia_ || inertia < inertia_ / 3) {
    inertia_ = inertia;
  }
  const bool all = std::exchange(fitted_inertia_, inertia_) != inertia_;
  // The count goes back with a roll-back, and the shapes may then have gone back too.
  const bool in_order = std::exchange(last_round_, rounds_ + 1) == rounds_;
  const bool looks = std::fmod(rounds_++, rounds_between_looks) == 0;
  if (in_order && !all && !looks) {
    return;
  }
  mobility_.set_inertia(inertia_);
  team_.split(points_.active(), [&](Range share) {
    for (int k = share.begin; k < share.end; ++k) {
      if (looks && has_turned(position, k)) {
        measure(position, k);
      }
      refitted_[k] = all || shape_of(shapes_, k) != shape_of(fitted_shapes_, k) ? 1 : 0;
      if (refitted_[k] != 0) {
        shape_of(fitted_shapes_, k) = shape_of(shapes_, k);
        fit(k);
      }
    }
  });

  stale_.clear();
  for (int k = 0; k < points_.active(); ++k) {
    if (refitted_[k] != 0) {
      stale_.insert(stale_.end(), groups_[k].points.begin(), groups_[k].points.end());
    }
  }
  std::ranges::sort(stale_);
  stale_.erase(std::unique(stale_.begin(), stale_.end()), stale_.end());
  team_.split(static_cast<int>(stale_.size()), [&](Range share) {
    for (int index = share.begin; index < share.end; ++index) {
      sum_row(stale_[index], slots, matrix);
    }
  });
}

/// Anew, and in one order, so that its bits do not depend on what it was.
void Resistance::sum_row(int row, const std::vector<int>& slots, std::vector<Block>& matrix) const {
  const auto for_each_term = [&](const auto& body) {
    for (const int seat : seats_[row]) {
      const auto& weights = groups_[seat / group_size].weights;
      for (int n = 0; n < group_size; ++n) {
        if (const int slot = slots[seat * group_size + n]; slot >= 0) {
          body(matrix[slot], weights[seat % group_size], weights[n]);
        }
      }
    }
  };
  for_each_term([](Block& sum, const Block&, const Block&) { sum.setZero(); });
  for_each_term([](Block& sum, const Block& a, const Block& b) { sum += a * b.transpose(); });
}

}  // namespace chyle
