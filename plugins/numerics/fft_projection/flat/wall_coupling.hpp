#pragma once

namespace chyle {

/// The loops over WallFriction's dense matrix. Its sizes are multiples of `batch`, its rows are
/// contiguous, and the matrix starts on a cache line.
struct WallCoupling {
  static constexpr int batch = 8;

  /// One pass: products = matrix in, and out += matrix^T (offsets + weights products).
  struct Products {
    const double* matrix;
    int rows;
    int columns;
    const double* in;
    double* products;
    const double* offsets;
    const double* weights;
    double* out;
  };

  /// Sets a batch of rows to 1 / (k (ratio + k)), where k is the row's eigenvalue plus the
  /// column's.
  void (*fill)(double* matrix, int columns, const double* of_rows, const double* of_columns,
               double ratio);
  void (*apply)(const Products&);
};

/// Untuned, it is the same code for the baseline processor.
[[nodiscard]] WallCoupling wall_coupling(bool tuned);

}  // namespace chyle
