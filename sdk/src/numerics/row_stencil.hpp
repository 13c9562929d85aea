#pragma once

#include <chyle/field.hpp>

namespace chyle {

/// A tridiagonal matrix that acts along each column of a field, ghosts included.
class RowStencil {
public:
  RowStencil(const Grid& grid, bool tuned);

  /// What row j of the result takes of row j + `offset`, which is -1, 0 or 1. At first it is 0.
  void set(int j, int offset, double value);

  /// out = this * in, for a range of columns and the ghosts beside them; or out += this * in.
  void apply(Range columns, const Field& in, Field& out, bool adds) const;

  using Loop = void (*)(const Field& diagonals, Range columns, const Field& in, Field& out,
                        bool adds);

private:
  Field diagonals_;  ///< In columns 0, 1 and 2, so that they lie in memory as a field's rows do.
  Loop loop_;
};

}  // namespace chyle
