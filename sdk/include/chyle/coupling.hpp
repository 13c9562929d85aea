#pragma once

#include <chyle/component.hpp>
#include <chyle/field.hpp>
#include <functional>
#include <memory>
#include <optional>

namespace CHYLE_SPACE {

/// Points placed on the grid. Their kernel weights serve any number of transfers.
class Markers {
public:
  virtual ~Markers() = default;

  /// Places the first `count` positions. They are wrapped into a periodic box. Those beyond any
  /// other edge, and those that are not finite, give any value but touch no memory out of bounds.
  virtual void place(const Vectors& positions, int count) = 0;

  /// Adds force * delta / (depth Grid::weight()) to a force density, ghosts included: fold them
  /// afterwards.
  virtual void spread(const Vectors& forces, VectorField& density) = 0;

  /// Sets the first `count` velocities. The field's ghosts must be filled.
  virtual void interpolate(const VectorField& velocity, Vectors& velocities) = 0;
};

/// Joins points and fields through a smoothed delta function.
class Coupling : public Component {
public:
  static constexpr Kind kind = Kind::coupling;

  /// For up to `capacity` points on the model's grid.
  [[nodiscard]] virtual std::unique_ptr<Markers> make_markers(int capacity) const = 0;
};

/// One factor of a delta function.
struct Kernel {
  int width;                             ///< Cells, at most 6.
  std::function<double(double)> weight;  ///< Of the distance in cells, from 0 to width / 2.
};

/// (1 + cos(pi r / 2)) / 4
[[nodiscard]] Kernel cosine_kernel();

/// Markers for any kernel in flat geometry, written plainly. Each velocity component takes the
/// kernel `along` in its own direction, and `across` in any other.
[[nodiscard]] std::unique_ptr<Markers> plain_markers(const Grid& grid, Kernel along, Kernel across,
                                                     int capacity);

/// How round_markers() works.
struct RoundOptions {
  /// For composite B-splines, the kernel along each component. The markers then interpolate the
  /// flux, r u, and a closed surface keeps its volume as a closed curve does in flat geometry.
  std::optional<Kernel> spline;
  bool tuned = true;
};

/// Makes markers that know only of a uniform depth right on any grid. A flat one gets them back.
[[nodiscard]] std::unique_ptr<Markers> round_markers(const Grid& grid, Team& team,
                                                     std::unique_ptr<Markers> flat, int capacity,
                                                     const RoundOptions& options = {});

}  // namespace CHYLE_SPACE
