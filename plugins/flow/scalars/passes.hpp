#pragma once

#include <chyle/field.hpp>

namespace chyle {

/// Grid::weight() of each row, from row -1 to one past the last.
class RowWeights {
public:
  RowWeights(const Grid& grid, Location location) {
    for (int j = -1; j <= grid.y.cells + 1; ++j) {
      weights_.push_back(grid.weight(location, j));
      inverses_.push_back(1 / weights_.back());
    }
  }

  [[nodiscard]] const double* rows() const { return weights_.data() + 1; }
  [[nodiscard]] const double* inverses() const { return inverses_.data() + 1; }

private:
  std::vector<double> weights_;
  std::vector<double> inverses_;
};

/// What crosses each face in a step, as a share of a cell of weight 1. It has one layer of ghosts.
struct Crossings {
  explicit Crossings(const Grid& grid)
      : volumes(grid.with(Precision::full)),
        centres(grid, Location::centre),
        faces(grid, Location::y_face) {}

  VectorField volumes;
  RowWeights centres;
  RowWeights faces;
};

/// Advection along one axis. The flow along one axis has a divergence, so a cell's volume changes
/// in the first sweep of a pair, and the second changes it back (Easter, Mon. Weather Rev. 121,
/// 1993).
struct Sweep {
  const Crossings& crossings;
  double share;  ///< Of the crossings.
  int axis;
  bool second;
};

/// What a sweep carries through the low face of a cell, as a value times a share of a cell of
/// weight 1.
[[nodiscard]] double swept(const Sweep& sweep, const Field& from, int i, int j);

/// An explicit step of diffusion: a cell's new value is a sum of its own and its neighbours'.
struct Stencil {
  double own = 0;
  double beside = 0;          ///< Times the differences along x.
  std::vector<double> below;  ///< Times those along y, for each row.
  std::vector<double> above;
};

/// The loops over a scalar's cells, each for a range of columns.
struct Passes {
  /// Sets the crossings of a step of this length, by the mean of `before` and `after`. Then it sets
  /// `before` to `after`. Columns -1 to one past the last face are due. It returns a bound on
  /// largest_outflow().
  double (*cross)(double length, VectorField& before, const VectorField& after,
                  Crossings& crossings, Range columns);
  /// The largest share of its own volume that any cell loses.
  double (*largest_outflow)(const Crossings& crossings, Range columns);
  /// `from` needs two layers of ghosts, and `work` six columns with their ghosts.
  void (*sweep)(const Sweep& sweep, const Field& from, Field& to, Range columns, double* work);
  void (*diffuse)(const Stencil& stencil, const Field& from, Field& to, Range columns);
};

[[nodiscard]] Passes plain_passes();
[[nodiscard]] Passes tuned_passes();  ///< For a grid of at least 8 rows.

/// The least volume that a ghost is taken to have. Only one with no slope can have less.
inline constexpr double least_volume = 1e-30;

}  // namespace chyle
