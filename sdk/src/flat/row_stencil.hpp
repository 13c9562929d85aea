#pragma once

#include <chyle/field.hpp>

namespace chyle {

/// A tridiagonal matrix that acts along each column of a field, ghosts included.
class RowStencil {
public:
  /// A part of a field's memory. The rows are whole cache lines, and count from a column's first
  /// cell. A column's lower ghosts come last in the column before it.
  struct Patch {
    Range columns;
    Range rows;
  };

  using Loop = void (*)(const Field& diagonals, Patch patch, const Field& in, Field& out,
                        bool adds);

  RowStencil(const Grid& grid, bool tuned);

  /// What row j of the result takes of row j + `offset`, which is -1, 0 or 1. At first it is 0.
  void set(int j, int offset, double value) {
    diagonals_.set(1 + offset + (j < 0 ? 1 : 0), j, value);
  }

  /// out = this * in, or out += this * in.
  void apply(Patch patch, const Field& in, Field& out, bool adds) const {
    loop_(diagonals_, patch, in, out, adds);
  }

private:
  Field diagonals_;  ///< In columns 0, 1 and 2, so that they lie in memory as a field's rows do.
  Loop loop_;
};

}  // namespace chyle
