#pragma once

#include <chyle/setup.hpp>

namespace chyle {

/// The present rates of some quantities, from the amounts that the last steps moved.
///
/// A step's amount gives the rate at its middle, and steps order their parts one way and the other
/// by turns. The change between the two steps before the last makes up for both: half of it is the
/// trend over half a step, and also the last step's share of the swing.
class StepRates {
public:
  StepRates(Setup& setup, int count)
      : lengths_(setup.keep_numbers("step_lengths", kept)),
        rates_(setup.keep_numbers("step_rates", kept * count)) {}

  /// Call it after each step, and then set() each quantity.
  void add_step(double length) {
    std::shift_right(lengths_.begin(), lengths_.end(), 1);
    std::shift_right(rates_.begin(), rates_.end(), 1);
    lengths_[0] = length;
  }

  void set(int quantity, double amount) { rates_[kept * quantity] = amount / lengths_[0]; }

  [[nodiscard]] bool empty() const { return lengths_[0] == 0; }

  [[nodiscard]] double now(int quantity) const {
    const std::span rates = std::span(rates_).subspan(kept * quantity);
    if (lengths_.back() == 0) {
      return rates[0];
    }
    const auto trend = [&](int n) {
      return (rates[n] - rates[n + 1]) / (lengths_[n] + lengths_[n + 1]);
    };
    // The smaller of two such changes, so that a sudden one is not carried on.
    const double late = trend(1);
    const double early = trend(3);
    return rates[0] + lengths_[0] * std::clamp(late, std::min(early, 0.0), std::max(early, 0.0));
  }

private:
  static constexpr int kept = 5;

  std::vector<double>& lengths_;  ///< s, the latest first.
  std::vector<double>& rates_;    ///< Likewise, quantity by quantity.
};

/// Amounts since the start. A checkpoint that lacks them leaves them unknown.
class RunningSums {
public:
  RunningSums(Setup& setup, int count)
      : state_(setup.state()), sums_(setup.keep_numbers("amounts", count + 1)) {}

  void add_step(double length, std::initializer_list<double> amounts) {
    std::ranges::transform(amounts, sums_, sums_.begin(), std::plus());
    sums_.back() += length;
  }

  [[nodiscard]] double operator[](int n) const {
    return sums_.back() >= (1 - 1e-6) * state_.time ? sums_[n] : NAN;
  }

private:
  const State& state_;
  std::vector<double>& sums_;  ///< And then the time that they cover.
};

}  // namespace chyle
