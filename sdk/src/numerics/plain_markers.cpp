#include <algorithm>
#include <chyle/coupling.hpp>
#include <chyle/sensors.hpp>
#include <cmath>
#include <numbers>

namespace chyle {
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
  Reach x;
  Reach y;

  /// Calls `body(i, j, weight)`. The weights add up to 1.
  template <class Body>
  void visit(Body body) const {
    for (int i = 0; i < x.width; ++i) {
      for (int j = 0; j < y.width; ++j) {
        body(x.first + i, y.first + j, x.weights[i] * y.weights[j]);
      }
    }
  }

  [[nodiscard]] double average(const Field& field) const {
    double sum = 0;
    visit([&](int i, int j, double weight) { sum += weight * field(i, j); });
    return sum;
  }

  void add(double amount, Field& field) const {
    visit([&](int i, int j, double weight) { field.add(i, j, weight * amount); });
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
      const Vector at = positions.col(k);
      footprints_[k] = {
          Footprint{{along_, grid_.x, at.x(), true}, {across_, grid_.y, at.y(), false}},
          Footprint{{across_, grid_.x, at.x(), false}, {along_, grid_.y, at.y(), true}}};
    }
  }

  void spread(const Vectors& forces, VectorField& density) override {
    const double volume = grid_.cell_area() * grid_.depth;
    for (int k = 0; k < std::ssize(footprints_); ++k) {
      footprints_[k][0].add(forces(0, k) / volume, density.x);
      footprints_[k][1].add(forces(1, k) / volume, density.y);
    }
  }

  void interpolate(const VectorField& velocity, Vectors& velocities) override {
    for (int k = 0; k < std::ssize(footprints_); ++k) {
      velocities(0, k) = footprints_[k][0].average(velocity.x);
      velocities(1, k) = footprints_[k][1].average(velocity.y);
    }
  }

private:
  Grid grid_;
  Kernel along_;
  Kernel across_;
  std::vector<std::array<Footprint, 2>> footprints_;
};

Footprint round_centres(const Grid& grid, const Vector& position) {
  static const Kernel cosine = cosine_kernel();
  const Vector at = grid.folded(position);
  return {{cosine, grid.x, at.x(), false}, {cosine, grid.y, at.y(), false}};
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
  round_centres(grid, position).add(1 / (grid.cell_area() * grid.copies()), delta);
  delta.fold_ghosts();
  for_each_cell(
      grid, [&](int i, int j) { delta.set(i, j, delta(i, j) / grid.weight(Location::centre, j)); });
  delta.fill_ghosts();
  return delta;
}

}  // namespace chyle
