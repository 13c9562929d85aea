#pragma once

#include <chyle/errors.hpp>
#include <chyle/formula.hpp>
#include <cmath>
#include <map>
#include <numbers>

#include "sparse_factors.hpp"

namespace chyle {

/// d value / dt = relation - decay value, for some of the variables of some relations. One step of
/// Heun's method serves where it is accurate. Elsewhere it takes adaptive steps of a Rosenbrock
/// method, which no stiffness limits (ROS2: Verwer et al., SIAM J. Sci. Comput. 20, 1999).
class RateEquations {
public:
  struct Unknown {
    std::size_t variable;
    Relation rate;
    double decay = 0;
    double negligible = 0;  ///< Errors are relative to the value's size, plus this.
  };

  /// 1/s, from the Jacobian's blocks of one and of two unknowns.
  struct Pace {
    double fastest = 0;  ///< Of any mode.
    double lasting = 0;  ///< Of those that grow or swing.
  };

  std::vector<Unknown> unknowns;  ///< No more may be added once it is in use.

  /// `variables[clock]` is the time. False means that the solution is not finite.
  bool advance(std::span<double> variables, std::size_t clock, double length) {
    begin(variables, clock);
    const double time = variables[clock];
    evaluate(time, start_, first_);
    trial_ = start_ + length * first_;
    evaluate(time + length, trial_, second_);
    trial_ = start_ + length / 2 * (first_ + second_);
    if (!(error(length) <= 1) && !take_stiff_steps(time, length)) {
      return false;
    }
    put(time + length, trial_);
    return true;
  }

  /// Raises `pace` to that at these variables.
  void find_pace(std::span<double> variables, std::size_t clock, Pace& pace) {
    begin(variables, clock);
    try {
      find_jacobian(variables[clock], 1e-3);
    } catch (const InputError&) {
      return;  // a nudge has left a table, which the solution itself need not
    }
    const auto take = [&](double mean, double discriminant) {
      const double root = std::sqrt(std::abs(discriminant));
      pace.fastest = std::fmax(pace.fastest, std::abs(mean) + root);
      pace.lasting =
          std::fmax(pace.lasting, discriminant < 0 ? std::fmax(root, mean) : mean + root);
    };
    for (std::size_t n = 0; n < pattern_.size(); ++n) {
      const auto [row, column] = pattern_[n];
      if (row == column) {
        take(jacobian_[n], 0);
      } else if (const int opposite = opposites_[n]; opposite >= 0) {
        const double one = jacobian_[diagonals_[row]];
        const double other = jacobian_[diagonals_[column]];
        take((one + other) / 2,
             std::pow((one - other) / 2, 2) + jacobian_[n] * jacobian_[opposite]);
      }
    }
  }

private:
  static constexpr double tolerance = 1e-3;  ///< For the first order; the second is far closer.
  static constexpr int most_tries = 20'000;

  void begin(std::span<double> variables, std::size_t clock) {
    variables_ = variables;
    clock_ = clock;
    if (pattern_.empty()) {
      find_pattern();
    }
    for (int n = 0; n < start_.size(); ++n) {
      start_[n] = variables[unknowns[n].variable];
    }
  }

  /// A rate depends on the unknowns that its relation reads, and on its own by decay.
  void find_pattern() {
    const int size = static_cast<int>(unknowns.size());
    for (Eigen::VectorXd* vector : {&start_, &trial_, &first_, &second_, &rates_}) {
      vector->resize(size);
    }
    std::map<std::pair<int, int>, int> places;
    for (int column = 0; column < size; ++column) {
      for (int row = 0; row < size; ++row) {
        if (row == column || unknowns[row].rate.uses(unknowns[column].variable)) {
          places[{row, column}] = static_cast<int>(pattern_.size());
          pattern_.push_back({row, column});
        }
      }
      diagonals_.push_back(places[{column, column}]);
    }
    for (const auto [row, column] : pattern_) {
      const auto opposite = places.find({column, row});
      opposites_.push_back(opposite == places.end() ? -1 : opposite->second);
    }
    jacobian_.resize(pattern_.size());
    factors_ = SparseFactors(size, pattern_);
  }

  [[nodiscard]] double rate(int n) const {
    return unknowns[n].rate(variables_) - unknowns[n].decay * variables_[unknowns[n].variable];
  }

  void put(double time, const Eigen::VectorXd& values) {
    variables_[clock_] = time;
    for (int n = 0; n < values.size(); ++n) {
      variables_[unknowns[n].variable] = values[n];
    }
  }

  void evaluate(double time, const Eigen::VectorXd& values, Eigen::VectorXd& rates) {
    put(time, values);
    for (int n = 0; n < values.size(); ++n) {
      rates[n] = rate(n);
    }
  }

  /// How far `trial_` is from the step of first order, over the tolerance.
  [[nodiscard]] double error(double step) const {
    double worst = 0;
    for (int n = 0; n < start_.size(); ++n) {
      const double size =
          std::max(std::abs(start_[n]), std::abs(trial_[n])) + unknowns[n].negligible;
      const double off = std::abs(trial_[n] - start_[n] - step * first_[n]);
      worst = !std::isfinite(off) ? INFINITY : off > worst * size ? off / size : worst;
    }
    return worst / tolerance;
  }

  void find_jacobian(double time, double length) {
    evaluate(time, start_, rates_);
    for (std::size_t entry = 0; entry < pattern_.size(); ++entry) {
      const auto [row, n] = pattern_[entry];
      const double size = std::abs(start_[n]) + unknowns[n].negligible;
      const double nudge = 1e-7 * (size > 0 ? size : length * std::abs(rates_[n])) + 1e-200;
      variables_[unknowns[n].variable] = start_[n] + nudge;
      jacobian_[entry] = (rate(row) - rates_[row]) / nudge;
      variables_[unknowns[n].variable] = start_[n];
    }
  }

  bool take_stiff_steps(double time, double length) {
    constexpr double gamma = 1 - 1 / std::numbers::sqrt2;
    double left = length;
    double step = length;
    find_jacobian(time, length);
    for (int tries = 0; tries < most_tries && rates_.allFinite(); ++tries) {
      step = std::min(step, left);
      factors_.factorise(gamma * step, jacobian_);
      first_ = rates_;
      factors_.solve(first_);
      trial_ = start_ + step * first_;
      evaluate(time + length - left + step, trial_, second_);
      second_ -= 2 * first_;
      factors_.solve(second_);
      trial_ = start_ + step * (1.5 * first_ + 0.5 * second_);
      // A value that starts at nothing has no size to compare with, until a step has given it one.
      const double off = error(step);
      if (off <= 1 ||
          (std::isfinite(off) && step < 1e-9 * length && start_.cwiseAbs().minCoeff() == 0)) {
        left -= step;
        if (left <= 0) {
          return true;
        }
        start_ = trial_;
        find_jacobian(time + length - left, length);
      }
      step *= std::clamp(0.9 / std::sqrt(off), 0.1, 5.0);
    }
    return false;
  }

  std::span<double> variables_;
  std::size_t clock_ = 0;
  Eigen::VectorXd start_;
  Eigen::VectorXd trial_;
  Eigen::VectorXd first_;
  Eigen::VectorXd second_;
  Eigen::VectorXd rates_;
  std::vector<SparseFactors::Entry> pattern_;  ///< Of the Jacobian.
  std::vector<int> diagonals_;                 ///< Indices into it, for each unknown,
  std::vector<int> opposites_;                 ///< and for each entry its transpose's, or -1.
  std::vector<double> jacobian_;
  SparseFactors factors_;
};

}  // namespace chyle
