#pragma once

#include <chyle/force_law.hpp>
#include <chyle/mobility.hpp>

namespace CHYLE_SPACE {

/// A sparse model N of how the fluid resists markers that do not move against each other: the
/// inverse of their Mobility. Each one's velocity is predicted from the nearest ones before it, and
/// N is the sum of the squared errors over their variances (Vecchia's approximation). It needs to
/// be right only roughly, since it preconditions, and all its costs are linear in the markers.
class MarkerResistance {
public:
  /// Markers predict only those of their own body.
  MarkerResistance(Model& model, std::vector<Constraint::Marker> markers,
                   const std::vector<int>& bodies);

  /// For a fluid solve with these. The weights depend on no history, and are seldom fitted anew.
  void prepare(double inertia, double viscosity);

  /// m/(N s): a marker's own mobility in that solve.
  [[nodiscard]] double own() const { return own_; }

  /// forces = N velocities, with a column for each marker. Returns the product of the two.
  template <class In, class Out>
  double resist(const In& velocities, Out&& forces) const {
    forces.setZero();
    double power = 0;
    for (const auto& [markers, weights] : groups_) {
      Eigen::Matrix<double, dimensions, group_size> near;
      for (int n = 0; n < group_size; ++n) {
        near.col(n) = velocities.col(markers[n]);
      }
      const Vector error = weights.transpose().lazyProduct(near.reshaped());
      near.reshaped() = weights.lazyProduct(error);
      for (int n = 0; n < group_size; ++n) {
        forces.col(markers[n]) += near.col(n);
      }
      power += error.squaredNorm();
    }
    return power;
  }

private:
  static constexpr int group_size = 12;

  /// A marker, after those that predict it. It stands in itself for those that it lacks.
  struct Group {
    std::array<int, group_size> markers;
    Eigen::Matrix<double, dimensions * group_size, dimensions>
        weights;  ///< Of each velocity in the error.
  };

  void fit(Group& group, double viscosity_ratio) const;

  Model& model_;
  std::vector<Constraint::Marker> markers_;
  Mobility mobility_;
  std::vector<Group> groups_;
  std::array<double, 2> fitted_{};  ///< The inertia, and the viscosity over the fluid's.
  double own_ = 0;
};

}  // namespace CHYLE_SPACE
