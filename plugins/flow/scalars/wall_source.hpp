#pragma once

#include <chyle/scalar.hpp>

namespace chyle {

/// A source that acts on one scalar through the surface of a wall.
class WallSource : public Source {
public:
  /// Of the part of the wall that is in the box.
  struct Surface {
    double area = 0;      ///< m^2
    double integral = 0;  ///< Of the scalar over it.
  };

  [[nodiscard]] virtual const Scalar& scalar() const = 0;
  [[nodiscard]] virtual Surface surface() const = 0;
};

}  // namespace chyle
