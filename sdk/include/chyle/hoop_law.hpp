#pragma once

#include <chyle/errors.hpp>
#include <chyle/formula.hpp>
#include <cmath>

namespace chyle {

/// The hoop tension p d / 2 of a tube that holds the pressure p at the diameter d. A formula for p
/// is slow, and has no slope or integral, so it is sampled once and joined by straight lines.
class HoopLaw {
public:
  struct Reading {
    double tension;  ///< N/m
    double slope;    ///< N/m^2, by the diameter.
    double work;     ///< N: the tension's integral over the diameter.
  };

  /// It keeps the diameters round `usual`, up to `widest`, at which the formula has a value. A
  /// measured table has none past its ends.
  HoopLaw(const Formula& pressure, double usual, double widest)
      : step_(widest / intervals), per_step_(1 / step_) {
    const auto tension_at = [&](int node) {
      try {
        return pressure(node * step_) * node * step_ / 2;
      } catch (const InputError&) {
        return std::nan("");
      }
    };
    const int start = std::min(static_cast<int>(usual / step_), intervals - 1);
    first_ = start;
    while (first_ > 0 && std::isfinite(tension_at(first_ - 1))) {
      --first_;
    }
    for (int node = first_; node <= intervals && std::isfinite(tension_at(node)); ++node) {
      nodes_.push_back({tension_at(node), 0});
    }
    if (std::ssize(nodes_) < 2) {
      nodes_.clear();
      return;
    }
    // The work counts from the usual diameter, since the law may be enormous far from it.
    const int middle = std::min<int>(start - first_, static_cast<int>(nodes_.size()) - 1);
    const auto strip = [&](int n) {
      return step_ * (nodes_[n].tension + nodes_[n + 1].tension) / 2;
    };
    for (int n = middle; n + 1 < std::ssize(nodes_); ++n) {
      nodes_[n + 1].work = nodes_[n].work + strip(n);
    }
    for (int n = middle - 1; n >= 0; --n) {
      nodes_[n].work = nodes_[n + 1].work - strip(n);
    }
  }

  /// m: the diameters that it knows. Beyond them it goes on straight.
  [[nodiscard]] double narrowest() const { return (first_ - 1) * step_; }
  [[nodiscard]] double widest() const {
    return static_cast<double>(first_ + std::ssize(nodes_)) * step_;
  }
  [[nodiscard]] bool covers(double diameter) const {
    return !nodes_.empty() && diameter >= narrowest() && diameter <= widest();
  }

  [[nodiscard]] Reading operator()(double diameter) const {
    const double place = diameter * per_step_ - first_;
    const int n =
        place > 0 ? static_cast<int>(std::min(place, static_cast<double>(nodes_.size() - 2))) : 0;
    const auto [tension, work] = nodes_[n];
    const double slope = (nodes_[n + 1].tension - tension) * per_step_;
    const double past = (place - n) * step_;
    return {tension + slope * past, slope, work + past * (tension + slope * past / 2)};
  }

private:
  static constexpr int intervals = 8192;

  struct Node {
    double tension;
    double work;
  };

  double step_;
  double per_step_;
  int first_;
  std::vector<Node> nodes_;
};

}  // namespace chyle
