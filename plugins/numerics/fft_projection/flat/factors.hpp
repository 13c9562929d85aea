#pragma once

#include <numeric>
#include <optional>
#include <utility>

#include "column_transform.hpp"

namespace chyle {

/// For each mode across the box, the equation along it is (c - D)(c + shift - D) x = f, with D the
/// periodic second difference. Each factor splits in two, c - D = (1 - r S)(1 - r / S) / r with S
/// the shift by one column, which is a recurrence that runs forward and one that runs back.
template <class Real>
struct Factors {
  explicit Factors(std::size_t slots) : first(slots), second(slots), gain(slots), memory(slots) {
    closure.fill(first);
  }

  /// Without a shift there is no second factor. A mode with c = 0 gets no first: see
  /// integrate_twice.
  void compute(const ColumnTransform<Real>& transform, const Axis& along,
               std::optional<double> shift) {
    for (std::size_t slot = 0; slot < gain.size(); ++slot) {
      const double c = transform.eigenvalues[slot] * along.spacing * along.spacing;
      double product = 1 / transform.round_trip;
      const auto factor = [&](double constant) {
        const auto ratio =
            static_cast<Real>(1 / (1 + constant / 2 + std::sqrt(constant * (1 + constant / 4))));
        // From the ratio as it was rounded, so that slow modes neither grow nor decay by it.
        product *= std::pow(1.0 - ratio, 2) / constant;
        return ratio;
      };
      first[slot] = c > 0 ? factor(c) : 0;
      second[slot] = shift ? factor(c + *shift) : 0;
      gain[slot] = static_cast<Real>(product);

      const double slowest = std::max<double>({first[slot], second[slot], 1e-3});
      const double forgets =
          4 + 1.1 * std::log(std::numeric_limits<Real>::epsilon()) / std::log(slowest);
      memory[slot] =
          static_cast<int>(forgets > 0 ? std::min<double>(forgets, along.cells) : along.cells);
      close_loop(slot, along.cells);
    }
  }

  Aligned<Real> first;   ///< r of the first factor
  Aligned<Real> second;  ///< r of the second
  Aligned<Real> gain;
  std::vector<int> memory;  ///< Columns after which the recurrences have forgotten their start.
  /// From the state after one lap from rest to the periodic state: (I - T^n)^-1, lower triangular.
  std::array<Aligned<Real>, 3> closure;

private:
  void close_loop(std::size_t slot, int columns) {
    Eigen::Matrix2d lap = Eigen::Matrix2d::Identity();
    Eigen::Matrix2d step;
    step << first[slot], 0, first[slot], second[slot];
    for (int left = columns; left > 0; left /= 2, step *= step) {
      if (left % 2 == 1) {
        lap *= step;
      }
    }
    closure[0][slot] = static_cast<Real>(1 / (1 - lap(0, 0)));
    closure[1][slot] = static_cast<Real>(lap(1, 0) / ((1 - lap(0, 0)) * (1 - lap(1, 1))));
    closure[2][slot] = static_cast<Real>(1 / (1 - lap(1, 1)));
  }
};

/// Solves -D x = f in place for the first slot, with x of zero mean; f's mean is dropped.
template <class Real>
void integrate_twice(View<Real> modes, std::vector<double>& work) {
  const int columns = static_cast<int>(work.size());
  const auto remove_mean = [&] {
    Eigen::Map<Eigen::ArrayXd> values(work.data(), columns);
    values -= values.mean();
  };
  for (int i = 0; i < columns; ++i) {
    work[i] = modes(i, 0);
  }
  remove_mean();
  std::inclusive_scan(work.begin(), work.end(), work.begin());
  remove_mean();
  double sum = 0;
  for (double& value : work) {
    sum -= std::exchange(value, sum);
  }
  remove_mean();
  for (int i = 0; i < columns; ++i) {
    modes(i, 0) = static_cast<Real>(work[i]);
  }
}

}  // namespace chyle
