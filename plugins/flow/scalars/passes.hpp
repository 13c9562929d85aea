#pragma once

#include <chyle/field.hpp>

namespace chyle {

/// Grid::weight_at() along the last axis, from -1 to one past its end.
class RowWeights {
public:
  RowWeights(const Grid& grid, Location location) {
    for (int j = -1; j <= grid.shape().back() + 1; ++j) {
      weights_.push_back(grid.weight_at(location, shifted({}, dimensions - 1, j)));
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
        faces(grid, faces_across(dimensions - 1)) {}

  VectorField volumes;
  RowWeights centres;
  RowWeights faces;
};

/// Advection along one axis. The flow along one axis has a divergence, so a cell's volume changes
/// from sweep to sweep, and the last changes it back (Easter, Mon. Weather Rev. 121,
/// 1993).
struct Sweep {
  const Crossings& crossings;
  double share;    ///< Of the crossings.
  bool backwards;  ///< Whether this round takes the axes from the last to the first.
  int earlier;     ///< How many sweeps of the round have been.

  [[nodiscard]] int axis_of(int number) const {
    return backwards ? dimensions - 1 - number : number;
  }
  [[nodiscard]] int axis() const { return axis_of(earlier); }
};

/// What a sweep carries through the low face of a cell, as a value times a share of a cell of
/// weight 1.
[[nodiscard]] double swept(const Sweep& sweep, const Field& from, const Index& at);

/// An explicit step of diffusion: a cell's new value is a sum of its own and its neighbours'.
struct Stencil {
  double own = 0;
  std::array<double, dimensions - 1> beside{};  ///< Times the differences along each other axis.
  std::vector<double> below;  ///< Times those along the last, for each place on it.
  std::vector<double> above;
};

/// The loops over a scalar's cells, each for a range along x.
struct Passes {
  /// Sets the crossings of a step of this length, by the mean of `before` and `after`. Then it sets
  /// `before` to `after`. Columns -1 to one past the last face are due. It returns a bound on
  /// largest_outflow().
  double (*cross)(double length, VectorField& before, const VectorField& after,
                  Crossings& crossings, Range columns);
  /// The largest share of its own volume that any cell loses.
  double (*largest_outflow)(const Crossings& crossings, Range columns);
  /// `from` needs two layers of ghosts, and `work` six lines with their ghosts.
  void (*sweep)(const Sweep& sweep, const Field& from, Field& to, Range columns, double* work);
  void (*diffuse)(const Stencil& stencil, const Field& from, Field& to, Range columns);
};

[[nodiscard]] Passes plain_passes();
[[nodiscard]] Passes tuned_passes();  ///< For a grid of at least 8 cells along its last axis.

/// The least volume that a ghost is taken to have. Only one with no slope can have less.
inline constexpr double least_volume = 1e-30;

}  // namespace chyle
