#pragma once

#include <chyle/grid.hpp>
#include <chyle/team.hpp>
#include <cstddef>
#include <type_traits>
#include <vector>

namespace chyle {

/// A field's memory, for fast loops. Each column (fixed i) is contiguous and starts on a 64-byte
/// boundary, and may be read in whole vectors past its last cell.
template <class Real>
struct View {
  Real* origin;
  std::ptrdiff_t stride;

  [[nodiscard]] Real* column(int i) const { return origin + i * stride; }
  Real& operator()(int i, int j) const { return column(i)[j]; }
};

/// Values on the grid, in the grid's precision. Indices run from -ghosts to cells + ghosts - 1.
class Field {
public:
  Field() = default;
  Field(const Grid& grid, Location location);

  [[nodiscard]] const Grid& grid() const { return grid_; }
  [[nodiscard]] Location location() const { return location_; }

  [[nodiscard]] double operator()(int i, int j) const {
    return singles_.empty() ? view<double>()(i, j) : static_cast<double>(view<float>()(i, j));
  }

  void set(int i, int j, double value) {
    if (singles_.empty()) {
      view<double>()(i, j) = value;
    } else {
      view<float>()(i, j) = static_cast<float>(value);
    }
  }

  void add(int i, int j, double value) { set(i, j, (*this)(i, j) + value); }

  /// The value anywhere in the whole box: in a mirrored grid, j may lie above the midline.
  [[nodiscard]] double unfolded(int i, int j) const;

  /// `Real` must be the grid's precision: see in_precision(). Do not keep it from step to step.
  template <class Real>
  [[nodiscard]] View<Real> view() {
    return {storage<Real>(*this).data() + offset_, stride_};
  }

  template <class Real>
  [[nodiscard]] View<const Real> view() const {
    return {storage<Real>(*this).data() + offset_, stride_};
  }

  /// Sets every value to zero, ghosts too.
  void clear();

  /// Sets the ghosts, and the faces that lie on a mirror or a wall, from the values inside.
  void fill_ghosts();

  /// The adjoint of fill_ghosts(): adds what was spread into the ghosts to the values inside.
  /// The ghosts hold nothing of use afterwards.
  void fold_ghosts();

private:
  template <class Real, class Self>
  static auto& storage(Self& self) {
    if constexpr (std::is_same_v<Real, float>) {
      return self.singles_;
    } else {
      return self.doubles_;
    }
  }

  Grid grid_;
  Location location_ = Location::centre;
  std::ptrdiff_t stride_ = 0;
  std::ptrdiff_t offset_ = 0;
  std::vector<float, Eigen::aligned_allocator<float>> singles_;
  std::vector<double, Eigen::aligned_allocator<double>> doubles_;
};

/// A velocity or a force density: x on the left faces, y on the bottom faces.
struct VectorField {
  Field x;
  Field y;

  VectorField() = default;
  explicit VectorField(const Grid& grid) : x(grid, Location::x_face), y(grid, Location::y_face) {}

  [[nodiscard]] const Grid& grid() const { return x.grid(); }

  void clear();

  /// As for a Field. A difference of two velocities has walls at rest: pass `sliding = false`.
  void fill_ghosts(Team& team, bool sliding = true);
  void fold_ghosts(Team& team);
};

/// Calls `body(i, j)` for each cell of the grid.
template <class Body>
void for_each_cell(const Grid& grid, Body&& body) {
  for (int i = 0; i < grid.x.cells; ++i) {
    for (int j = 0; j < grid.y.cells; ++j) {
      body(i, j);
    }
  }
}

/// The integral of a b over the area of the whole box.
[[nodiscard]] double integrate(const Field& a, const Field& b);

/// In cell (i, j), 1/s. The ghosts must be filled.
[[nodiscard]] double divergence(const VectorField& velocity, int i, int j);

}  // namespace chyle
