#pragma once

#include <chyle/field.hpp>

#include "shared_sums.hpp"

namespace chyle {

/// The fields of the conjugate gradient method. The drag, -drag w, is taken at a velocity w of its
/// own, and the iteration brings that and the fluid's velocity together.
struct DragFields {
  VectorField& velocity;
  VectorField& dragged;       ///< w
  const VectorField& drag;    ///< kg/(m^3 s); on free faces alone, and half on pressure edges
  VectorField& direction;     ///< of w
  VectorField& force;         ///< that the direction makes
  const VectorField& change;  ///< in velocity, that the force makes
  bool has_drag;              ///< Without any, w and its direction are left alone.
};

/// A sparse matrix of blocks, row by row.
struct BlockRows {
  const Matrix* blocks;
  const int* columns;
  const int* starts;  ///< Of each row, and then the end.
};

/// The iteration's loops. Each works on a range of columns, and does all that one pass can. The
/// sums of `curvature` and `step` are weighted by Grid::weight().
struct Algebra {
  using In = const VectorField&;
  using Out = VectorField&;

  /// out = a x + b y, with the ghosts beside these columns.
  void (*combine)(Range, double a, In x, double b, In y, Out out);
  /// drag = max(0, unforced - forced) / speed, and both of those become zero. Returns the sums of
  /// the drag and of its square.
  Sums (*measure_drag)(Range, double speed, Out unforced, Out forced, Out drag);
  /// force += drag (velocity - dragged)
  void (*shift_drag)(Range, In velocity, In dragged, In drag, Out force);
  /// direction = gain (velocity - dragged) + keep direction;  force = -drag direction
  void (*aim)(Range, const DragFields&, double gain, double keep);
  /// The sum of drag direction (direction - change).
  double (*curvature)(Range, const DragFields&);
  /// velocity += length change;  dragged += length direction. Returns the sums of
  /// drag (velocity - dragged)^2, and of velocity^2.
  Sums (*step)(Range, const DragFields&, double length);
  /// dragged += gain (velocity - dragged) where there is drag; elsewhere it becomes the velocity.
  void (*settle)(Range, const DragFields&, double gain);
  /// The sum of (x - y)^2, and the largest component of x.
  Sums (*distance)(Range, In x, In y);
  /// out = factor matrix in, for a range of rows.
  void (*multiply)(Range, const BlockRows& matrix, double factor, const Vector* in, Vector* out);
};

/// Untuned, it is the same code for the baseline processor.
[[nodiscard]] Algebra make_algebra(Precision precision, bool tuned);

}  // namespace chyle
