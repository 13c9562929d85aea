#pragma once

#include "algebra.hpp"
#include "block_cholesky.hpp"
#include "jacobian.hpp"

namespace chyle {

/// One vector for each active point, with its x and y side by side, and two zeros at each end.
class Pairs {
public:
  explicit Pairs(int count) : padded_(Eigen::Matrix2Xd::Zero(2, count + 4)) {}

  [[nodiscard]] auto operator[](Range range) {
    return padded_.middleCols(range.begin + 2, range.end - range.begin);
  }
  [[nodiscard]] Vector* data() { return reinterpret_cast<Vector*>(padded_.data()) + 2; }
  [[nodiscard]] const Vector* data() const {
    return reinterpret_cast<const Vector*>(padded_.data()) + 2;
  }

private:
  Eigen::Matrix2Xd padded_;
};

/// The points' stiffness K, and a sparse model N of how the fluid resists them, which is the
/// inverse of interpolate * solve * spread. N needs to be right only roughly: it preconditions.
///
/// All is over the active points. A point on a mirrored run's midline counts by half, which keeps
/// the matrices symmetric, and it cannot leave the midline.
class StiffPoints {
public:
  StiffPoints(Model& model, const Algebra& algebra);

  /// Factorises N + lag K, for a fluid solve of this inertia.
  void prepare(const Configuration& now, double lag, double inertia);

  /// force = N velocity, for a range of the points.
  void resist(Range range, const Pairs& velocity, Pairs& force) const;

  /// values = (N + lag K)^-1 values
  void solve(Pairs& values) const { factor_.solve(values.data()); }

private:
  /// Where one of a law's blocks goes.
  struct Destination {
    int slot;  ///< -1 for nowhere.
    bool folded;
  };

  struct Law {
    Jacobian jacobian;
    std::vector<Destination> destinations;
  };

  struct Resistance {
    Vector weight;
    int on;
    int by;
  };

  [[nodiscard]] int original(int k) const {
    return k < points_.active() ? k : k - points_.active();
  }
  [[nodiscard]] Block folded(const Stiffness& entry) const;
  [[nodiscard]] std::vector<Destination> destinations(const std::vector<Stiffness>& entries) const;
  void add(const std::vector<Stiffness>& entries, const std::vector<Destination>& to,
           std::vector<Block>& matrix) const;
  [[nodiscard]] std::vector<Stiffness> resistance_shape() const;
  void arrange_resistance(const std::vector<Stiffness>& shape);
  void make_definite();

  const Model& model_;
  const Algebra& algebra_;
  const Points& points_;
  int first_on_midline_;
  std::vector<Law> laws_;  ///< Those whose stiffness changes.
  BlockCholesky factor_;
  std::vector<Block> constant_;
  std::vector<Block> stiffness_;
  std::vector<Block> shape_;  ///< N, but for `scale_`
  Eigen::Matrix<double, Eigen::Dynamic, 5>
      bands_;                         ///< The same, between points up to two indices apart,
  std::vector<Resistance> outliers_;  ///< and between the others.
  std::vector<int> diagonal_;
  double scale_ = 0;
};

}  // namespace chyle
