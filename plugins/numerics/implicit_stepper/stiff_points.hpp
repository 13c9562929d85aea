#pragma once

#include "resistance.hpp"
#include "stiffness_matrix.hpp"

namespace chyle {

/// One vector for each active point, with its components side by side.
class Pairs {
public:
  explicit Pairs(int count) : values_(decltype(values_)::Zero(dimensions, count)) {}

  [[nodiscard]] auto operator[](Range range) {
    return values_.middleCols(range.begin, range.end - range.begin);
  }
  [[nodiscard]] Vector* data() { return reinterpret_cast<Vector*>(values_.data()); }
  [[nodiscard]] const Vector* data() const {
    return reinterpret_cast<const Vector*>(values_.data());
  }

private:
  Eigen::Matrix<double, dimensions, Eigen::Dynamic> values_;
};

/// The points' stiffness K with the fluid's Resistance N: a step as the points alone would take it.
class StiffPoints {
public:
  /// `softness` is the cushion's, m/Pa.
  StiffPoints(Setup& setup, const Algebra& algebra, double softness);

  /// Factorises N + lag K, for a fluid solve of this inertia.
  void prepare(const Configuration& now, double lag, double inertia);

  /// force = lag K velocity, for a range of the points.
  void stiffen(Range range, const Pairs& velocity, Pairs& force) const {
    algebra_.multiply(range, stiffness_.rows(), lag_, velocity.data(), force.data());
  }

  /// values = (N + lag K)^-1 values
  void solve(Pairs& values) const { factor_.solve(values.data()); }

  [[nodiscard]] std::vector<Jacobian>& jacobians() { return stiffness_.jacobians(); }
  /// How often prepare() has been called in the run.
  [[nodiscard]] double rounds() const { return resistance_.rounds(); }

private:
  bool factorise(double scale, double lag);

  const Algebra& algebra_;
  StiffnessMatrix stiffness_;
  Resistance resistance_;
  BlockCholesky factor_;
  std::vector<int> from_stiffness_;  ///< For each of the factor's slots, K's block or -1.
  std::vector<int> to_slots_;        ///< For each of N's terms, the factor's slot or -1.
  std::vector<Block> resisting_;     ///< N, by slot
  double lag_ = 0;
};

}  // namespace chyle
