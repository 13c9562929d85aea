#pragma once

#include <span>

#include "basis.hpp"

namespace chyle {

/// The elimination of (c - D) x = f along the box, for some modes side by side, where D is the
/// second difference with a Basis' ends:
///
///     z[i] = f[i] + (1 - loss[i - 1]) z[i - 1],      x[i] = gain[i] z[i] + (1 - loss[i]) x[i + 1]
///
/// The gain is 1 - loss, but both are stored: either may be tiny, and rounding it as a difference
/// from 1 would make modes grow or decay. They settle within a mode's own wavelength or so, so most
/// tables are short. On a periodic axis they are constant, and the recurrences go round a loop.
template <class Real>
class Pivots {
public:
  /// `constants` has each mode's c. Its memory serves any shift.
  Pivots(const Basis& basis, std::span<const double> constants)
      : basis_(basis),
        constants_(constants.begin(), constants.end()),
        losses_(constants.size()),
        width_(static_cast<int>(constants.size())),
        nodes_(basis.axis.cells + (basis.on_faces && !basis.axis.periodic() ? 1 : 0)) {
    const double least = std::ranges::min(constants);
    length_ = basis.axis.periodic() && least > 0 ? 1 : std::min(forgets(least) / 2 + 2, nodes_);
    table_.resize(static_cast<std::size_t>(length_ + 2) * 2 * width_);
    compute(0);
  }

  /// Adds `shift` to each c.
  void compute(double shift) {
    const bool periodic = basis_.axis.periodic();
    run_in_ = periodic ? std::min(forgets(std::ranges::min(constants_) + shift), nodes_) : 0;
    for (int n = 0; n < width_; ++n) {
      const double c = constants_[n] + shift;
      const double root = c / 2 + std::sqrt(c * (1 + c / 4));
      // A loop with c = 0 fixes x up to a constant alone, so it is cut open at its first node.
      const double excess = periodic ? (c > 0 ? root : INFINITY) : end_pivot(0, c);
      losses_[n] = store(0, n, excess);
      const double lap = -std::expm1(-nodes_ * std::log1p(root));
      row(length_ + 1)[n] = static_cast<Real>(periodic && c > 0 ? 1 / lap : 0);
    }
    for (int i = 1; i < std::min(length_, nodes_ - 1); ++i) {
      Real* entries = row(i);
      for (int n = 0, width = width_; n < width; ++n) {
        const double excess = constants_[n] + shift + losses_[n];
        const double gain = 1 / (1 + excess);
        losses_[n] = excess * gain;
        entries[n] = static_cast<Real>(losses_[n]);
        entries[width + n] = static_cast<Real>(gain);
      }
    }
    for (int n = 0; n < width_; ++n) {
      const double c = constants_[n] + shift;
      const double pivot = periodic ? 1 + c + losses_[n] : end_pivot(1, c) + losses_[n];
      const bool pinned = pivot == 0 || std::isinf(pivot);  // 0 where x is free to a constant
      row(length_)[n] = static_cast<Real>(pinned ? 1 : (c + losses_[n]) / pivot);
      row(length_)[width_ + n] = static_cast<Real>(pinned ? 0 : 1 / pivot);
    }
  }

  /// The losses at node i, and then the gains.
  [[nodiscard]] const Real* at(int i) const {
    return &table_[std::size_t{2} * width_ *
                   (i == nodes_ - 1 ? length_ : std::min(i, length_ - 1))];
  }

  /// On a loop: after how many nodes a recurrence has forgotten its start, at most one lap; and the
  /// factors from what that run gives to what endless laps would.
  [[nodiscard]] int run_in() const { return run_in_; }
  [[nodiscard]] const Real* closure() const {
    return &table_[std::size_t{2} * width_ * (length_ + 1)];
  }

private:
  [[nodiscard]] Real* row(int i) { return &table_[std::size_t{2} * width_ * i]; }

  [[nodiscard]] int forgets(double c) const {
    const double decay = std::log1p(c / 2 + std::sqrt(c * (1 + c / 4)));
    const double digits = -std::log(static_cast<double>(std::numeric_limits<Real>::epsilon()));
    return static_cast<int>(std::min(2 + 1.1 * digits / (decay + 1e-12), 2.0 * nodes_));
  }

  /// The diagonal at an end, less 1. It is infinite where x is held at zero.
  [[nodiscard]] double end_pivot(int end, double c) const {
    if (basis_.on_faces) {
      return basis_.odd(end) ? INFINITY : c / 2;
    }
    return basis_.odd(end) ? c + 2 : c;
  }

  /// Returns the loss of a pivot of 1 + excess.
  double store(int i, int n, double excess) {
    const double loss = std::isinf(excess) ? 1 : excess / (1 + excess);
    row(i)[n] = static_cast<Real>(loss);
    row(i)[width_ + n] = static_cast<Real>(1 / (1 + excess));
    return loss;
  }

  Basis basis_;
  std::vector<double> constants_;
  std::vector<double> losses_;
  int width_;
  int nodes_;
  int length_ = 0;
  int run_in_ = 0;
  Aligned<Real> table_;
};

}  // namespace chyle
