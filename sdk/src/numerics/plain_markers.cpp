#include <algorithm>
#include <chyle/coupling.hpp>
#include <chyle/sensors.hpp>
#include <cmath>
#include <numbers>

namespace CHYLE_SPACE {
namespace {

/// The nodes that a kernel reaches along one axis, and their weights.
struct Reach {
  int first = 0;
  int width = 0;
  std::array<double, 6> weights{};

  Reach() = default;

  Reach(const Kernel& kernel, const Axis& axis, double coordinate, bool on_faces)
      : width(kernel.width) {
    double cells = (coordinate - axis.origin) / axis.spacing;
    if (axis.periodic()) {
      cells -= axis.cells * std::floor(cells / axis.cells);
    }
    cells = cells > 0 ? std::min<double>(cells, axis.cells) : 0;  // NaN too
    const double node = on_faces ? cells : cells - 0.5;
    first = static_cast<int>(std::floor(node - width / 2.0)) + 1;
    for (int n = 0; n < width; ++n) {
      weights.at(n) = kernel.weight(std::abs(first + n - node));
    }
  }
};

struct Footprint {
  std::array<Reach, dimensions> reaches;

  Footprint() = default;

  /// For values at `location`, with the kernel `along` on the axis that crosses their faces.
  Footprint(const Grid& grid, const Vector& at, Location location, const Kernel& along,
            const Kernel& across) {
    for (const int axis : axes) {
      const bool on_faces = location == faces_across(axis);
      reaches[axis] = {on_faces ? along : across, grid.axis(axis), at[axis], on_faces};
    }
  }

  /// Calls `body(index, weight)`. The weights add up to 1.
  template <class Body>
  void visit(Body body) const {
    IndexBlock nodes;
    for (const int axis : axes) {
      nodes = nodes.with(axis, {reaches[axis].first, reaches[axis].first + reaches[axis].width});
    }
    nodes.for_each([&](const Index& at) {
      double weight = 1;
      for (const int axis : axes) {
        weight *= reaches[axis].weights[at[axis] - nodes.begin[axis]];
      }
      body(at, weight);
    });
  }

  [[nodiscard]] double average(const Field& field) const {
    double sum = 0;
    visit([&](const Index& at, double weight) { sum += weight * field[at]; });
    return sum;
  }

  void add(double amount, Field& field) const {
    visit([&](const Index& at, double weight) { field.add(at, weight * amount); });
  }
};

class PlainMarkers final : public Markers {
public:
  PlainMarkers(const Grid& grid, Kernel along, Kernel across, int capacity)
      : grid_(grid), along_(std::move(along)), across_(std::move(across)) {
    footprints_.reserve(capacity);
  }

  void place(const Vectors& positions, int count) override {
    footprints_.resize(count);
    for (int k = 0; k < count; ++k) {
      for (const int axis : axes) {
        footprints_[k][axis] = {grid_, positions.col(k), faces_across(axis), along_, across_};
      }
    }
  }

  void spread(const Vectors& forces, VectorField& density) override {
    const double volume = grid_.cell_size() * grid_.depth;
    for (int k = 0; k < std::ssize(footprints_); ++k) {
      for (const int axis : axes) {
        footprints_[k][axis].add(forces(axis, k) / volume, density[axis]);
      }
    }
  }

  void interpolate(const VectorField& velocity, Vectors& velocities) override {
    for (int k = 0; k < std::ssize(footprints_); ++k) {
      for (const int axis : axes) {
        velocities(axis, k) = footprints_[k][axis].average(velocity[axis]);
      }
    }
  }

private:
  Grid grid_;
  Kernel along_;
  Kernel across_;
  std::vector<std::array<Footprint, dimensions>> footprints_;
};

Footprint round_centres(const Grid& grid, const Vector& position) {
  static const Kernel cosine = cosine_kernel();
  return {grid, grid.folded(position), Location::centre, cosine, cosine};
}

}  // namespace

Kernel cosine_kernel() {
  return {4, [](double r) { return (1 + std::cos(std::numbers::pi * r / 2)) / 4; }};
}

std::unique_ptr<Markers> plain_markers(const Grid& grid, Kernel along, Kernel across,
                                       int capacity) {
  return std::make_unique<PlainMarkers>(grid, std::move(along), std::move(across), capacity);
}

double value_at(const Field& field, const Vector& position) {
  return round_centres(field.grid(), position).average(field);
}

Field delta_at(const Grid& grid, const Vector& position) {
  Field delta(grid.with(Precision::full), Location::centre);
  round_centres(grid, position).add(1 / (grid.cell_size() * grid.copies()), delta);
  delta.fold_ghosts();
  for_each_cell(grid, [&](const Index& at) {
    delta.set(at, delta[at] / grid.weight_at(Location::centre, at));
  });
  delta.fill_ghosts();
  return delta;
}

}  // namespace CHYLE_SPACE
