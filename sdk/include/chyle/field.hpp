#pragma once

#include <chyle/grid.hpp>
#include <chyle/team.hpp>
#include <cstddef>
#include <span>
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

/// What one open side gives at one time. Velocities are components along the axes, in m/s.
struct EdgeValues {
  std::vector<double> normal;      ///< On each face of a velocity edge.
  std::vector<double> tangential;  ///< At each corner of its cells: one more than the faces.
  double pressure = 0;             ///< Pa: on a pressure edge, when nothing flows out.
  double resistance = 0;           ///< Pa s/m^3: what each unit of outflow() adds to that.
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

  /// The same by a side: `k` counts along it, and `depth` inwards. Depth 0 is the face on the side
  /// for the component that crosses it, and otherwise the first cell. Ghosts are below 0.
  [[nodiscard]] double operator()(BoxSide side, int depth, int k) const {
    const int n = from(side, depth);
    return side.axis == 0 ? (*this)(n, k) : (*this)(k, n);
  }

  void set(BoxSide side, int depth, int k, double value) {
    const int n = from(side, depth);
    side.axis == 0 ? set(n, k, value) : set(k, n, value);
  }

  void add(BoxSide side, int depth, int k, double value) {
    set(side, depth, k, (*this)(side, depth, k) + value);
  }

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

  /// Sets the ghosts, and the faces that lie on a mirror or a wall, from the values inside. A
  /// velocity edge counts as a wall. Values at cell centres are mirrored in all but periodic edges.
  void fill_ghosts();

  /// The same for a pressure, which takes these values on the pressure edges.
  void fill_ghosts(const PerSide<double>& on_edges);

  /// The adjoint of fill_ghosts(): adds what was spread into the ghosts to the values inside.
  /// A face on a pressure edge stands for half a cell, so what was spread there is doubled.
  /// The ghosts hold nothing of use afterwards.
  void fold_ghosts();

private:
  [[nodiscard]] int from(BoxSide side, int depth) const {
    const int last = grid_.axis(side.axis).cells - (location_ == faces_across(side.axis) ? 0 : 1);
    return side.end == 0 ? depth : last - depth;
  }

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
  [[nodiscard]] Field& operator[](int axis) { return axis == 0 ? x : y; }
  [[nodiscard]] const Field& operator[](int axis) const { return axis == 0 ? x : y; }

  void clear();

  /// As for a Field. A difference of two velocities has walls at rest: pass `with_edge_values =
  /// false`. Velocity edges take `edges`, one for each side; with none, or at rest, they are still
  /// walls.
  void fill_ghosts(Team& team, bool with_edge_values = true,
                   std::span<const EdgeValues> edges = {});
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

/// Calls `body(axis, i, j)` for each face whose velocity is unknown: those inside the grid, and
/// those on pressure edges, which at a high end have the index `cells`.
template <class Body>
void for_each_free_face(const Grid& grid, Body&& body) {
  for (int i = grid.x.first_free_face(); i < grid.x.end_of_free_faces(); ++i) {
    for (int j = 0; j < grid.y.cells; ++j) {
      body(0, i, j);
    }
  }
  for (int i = 0; i < grid.x.cells; ++i) {
    for (int j = grid.y.first_free_face(); j < grid.y.end_of_free_faces(); ++j) {
      body(1, i, j);
    }
  }
}

/// The integral of a b Grid::weight() over the area of the whole box, so that the depth times this
/// is one over its volume. Faces on its open edges count half.
[[nodiscard]] double integrate(const Field& a, const Field& b);

/// m^3/s: what leaves through one side of the whole box. The ghosts must be filled.
[[nodiscard]] double outflow(const VectorField& velocity, BoxSide side);

/// In cell (i, j), 1/s. The ghosts must be filled.
[[nodiscard]] double divergence(const VectorField& velocity, int i, int j);

/// At one value of a field; for a component of a vector, grad div less curl curl. The ghosts must
/// be filled.
[[nodiscard]] double laplacian(const Field& field, int i, int j);

}  // namespace chyle
