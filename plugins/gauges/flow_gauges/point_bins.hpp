#pragma once

#include <chyle/wall_probe.hpp>

#include <utility>

namespace chyle {

/// The model's points, sorted into bins two cells wide, to tell whether any is near a place.
class PointBins {
public:
  explicit PointBins(const Model& model)
      : grid_(model.grid),
        position_(model.state.position),
        columns_(std::max(1, grid_.x.cells / 2)),
        rows_(std::max(1, grid_.y.cells * grid_.copies() / 2)),
        firsts_(static_cast<std::size_t>(columns_) * rows_, -1),
        nexts_(position_.cols()) {
    for (int k = 0; k < position_.cols(); ++k) {
      nexts_[k] = std::exchange(firsts_[bin(position_.col(k), 0, 0)], k);
    }
  }

  /// The radius is at most two cells.
  [[nodiscard]] bool any_within(const Vector& place, double radius) const {
    for (int right = -1; right <= 1; ++right) {
      for (int up = -1; up <= 1; ++up) {
        for (int k = firsts_[bin(place, right, up)]; k >= 0; k = nexts_[k]) {
          const Vector direct = position_.col(k) - place;
          const bool wraps = direct.norm() > 4 * (grid_.x.spacing + grid_.y.spacing);
          if ((wraps ? offset_between(grid_, place, position_.col(k)) : direct).norm() < radius) {
            return true;
          }
        }
      }
    }
    return false;
  }

  /// Whether all of a probe's readings from this foot lie in open fluid.
  [[nodiscard]] bool leave_room(const WallProbe& probe, const WallProbe::Foot& foot) const {
    const auto [near, far, farthest] = probe.pressure_distances(foot.normal);
    const double cell = probe.cell(foot.normal);
    return grid_.contains(foot.at + farthest * foot.normal) &&
           std::ranges::none_of(std::array{near / 2, near, far, farthest}, [&](double distance) {
             return any_within(foot.at + distance * foot.normal,
                               std::min(0.7 * distance, 1.25 * cell));
           });
  }

private:
  [[nodiscard]] std::size_t bin(const Vector& at, int right, int up) const {
    const auto wrapped = [](double share, int count, int shift) {
      const int index =
          std::isfinite(share) ? static_cast<int>((share - std::floor(share)) * count) : 0;
      return static_cast<std::size_t>((index + shift + count) % count);
    };
    return wrapped((at.x() - grid_.x.origin) / grid_.x.length(), columns_, right) * rows_ +
           wrapped((at.y() - grid_.y.origin) / (grid_.y.length() * grid_.copies()), rows_, up);
  }

  const Grid& grid_;
  const Vectors& position_;
  int columns_;
  int rows_;
  std::vector<int> firsts_;  ///< Each bin's first point,
  std::vector<int> nexts_;   ///< and the one after each point; -1 if there is none.
};

}  // namespace chyle
