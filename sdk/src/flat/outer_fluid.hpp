#pragma once

#include <chyle/model.hpp>

namespace chyle {

/// The cells away from rigid closed curves. Such a curve would hold any pressure within it, so that
/// pressure must not share in the level of a closed box.
class OuterFluid {
public:
  explicit OuterFluid(const Model& model);

  /// 0 if there is no such curve, or no such cell.
  [[nodiscard]] double mean(const Field& field);

private:
  struct Ring {
    std::vector<int> points;
    int turn;  ///< 1 if it runs anticlockwise, or else -1.
  };

  void cover_inside(const Ring& ring);
  void cover_near(const Ring& ring);
  void cover(int i, int j, int count);
  /// Cell (i, j) has its centre at (i, j).
  [[nodiscard]] Vector in_cells(int point) const;

  const Model& model_;
  const Grid& grid_;
  std::vector<Ring> rings_;
  Eigen::ArrayXXi covers_;  ///< By (j, i): 0 in the outer fluid.
};

}  // namespace chyle
