#pragma once

// The 3D part of <chyle/force_law.hpp>.

namespace CHYLE_SPACE {

/// A Constraint whose points move as one rigid body. markers() are as they start. It works as the
/// flat one does, with six speeds: the pivot's velocity, and then the spin about x, y and z.
class MovingConstraint : public Constraint {
public:
  using Speeds = Eigen::Matrix<double, 6, 1>;
  using Impedance = Eigen::Matrix<double, 6, 6>;

  /// One fluid solve, from the state's time.
  struct Stride {
    double length;  ///< s
    double lag;     ///< s: the fluid's density over the solve's inertia.
  };

  /// At the stride's end. With the load of the fluid and of other laws, the free speeds obey
  ///
  ///     impedance * speeds = push + load
  struct Motion {
    Vector pivot = Vector::Zero();
    Matrix turn = Matrix::Identity();             ///< Since the start.
    Speeds given = Speeds::Zero();                ///< 0 for those that are free.
    Speeds free = Speeds::Zero();                 ///< 1 or 0
    Impedance impedance = Impedance::Identity();  ///< Symmetric and positive definite.
    Speeds push = Speeds::Zero();
  };

  [[nodiscard]] const MovingConstraint* moving() const final { return this; }
  [[nodiscard]] virtual Motion motion(const Stride& stride) const = 0;
  [[nodiscard]] virtual Vector first_pivot() const = 0;
  /// Of a held point, in the pose of the state's time.
  [[nodiscard]] virtual Vector velocity_of(int point, const Speeds& speeds) const = 0;
  /// Where each solve leaves the speeds that it found. It belongs in the State.
  [[nodiscard]] virtual Eigen::Map<Speeds> speeds() const = 0;
};

}  // namespace CHYLE_SPACE
