#pragma once

#include <Eigen/LU>
#include <chyle/formula.hpp>
#include <numbers>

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

  std::vector<Unknown> unknowns;

  /// `variables[clock]` is the time. False means that the solution is not finite.
  bool advance(std::span<double> variables, std::size_t clock, double length) {
    variables_ = variables;
    clock_ = clock;
    for (Eigen::VectorXd* vector : {&start_, &trial_, &first_, &second_, &rates_}) {
      vector->resize(std::ssize(unknowns));
    }
    for (int n = 0; n < start_.size(); ++n) {
      start_[n] = variables[unknowns[n].variable];
    }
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

private:
  static constexpr double tolerance = 1e-3;  ///< For the first order; the second is far closer.
  static constexpr int most_tries = 20'000;

  void put(double time, const Eigen::VectorXd& values) {
    variables_[clock_] = time;
    for (int n = 0; n < values.size(); ++n) {
      variables_[unknowns[n].variable] = values[n];
    }
  }

  void evaluate(double time, const Eigen::VectorXd& values, Eigen::VectorXd& rates) {
    put(time, values);
    for (int n = 0; n < values.size(); ++n) {
      rates[n] = unknowns[n].rate(variables_) - unknowns[n].decay * values[n];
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
    jacobian_.resize(start_.size(), start_.size());
    for (int n = 0; n < start_.size(); ++n) {
      const double size = std::abs(start_[n]) + unknowns[n].negligible;
      const double nudge = 1e-7 * (size > 0 ? size : length * std::abs(rates_[n])) + 1e-200;
      trial_ = start_;
      trial_[n] += nudge;
      evaluate(time, trial_, second_);
      jacobian_.col(n) = (second_ - rates_) / nudge;
    }
  }

  bool take_stiff_steps(double time, double length) {
    constexpr double gamma = 1 - 1 / std::numbers::sqrt2;
    double left = length;
    double step = length;
    find_jacobian(time, length);
    for (int tries = 0; tries < most_tries && rates_.allFinite(); ++tries) {
      step = std::min(step, left);
      matrix_ = -gamma * step * jacobian_;
      matrix_.diagonal().array() += 1;
      factors_.setThreshold(0).compute(matrix_);  // variables may differ in size by any factor
      first_ = factors_.solve(rates_);
      trial_ = start_ + step * first_;
      evaluate(time + length - left + step, trial_, second_);
      trial_ = second_ - 2 * first_;
      second_ = factors_.solve(trial_);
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
  Eigen::MatrixXd jacobian_;
  Eigen::MatrixXd matrix_;
  Eigen::FullPivLU<Eigen::MatrixXd> factors_;
};

}  // namespace chyle
