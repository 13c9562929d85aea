#pragma once

#include <chyle/blocks.hpp>
#include <cstddef>
#include <span>
#include <type_traits>
#include <vector>
#include CHYLE_SIBLING(view.hpp)

namespace CHYLE_SPACE {

/// What one open side gives at one time. Velocities are components along the axes, in m/s.
struct EdgeValues {
  std::vector<double> normal;      ///< On each face of a velocity edge.
  std::vector<double> tangential;  ///< At each corner of its cells: see tangential_number().
  double pressure = 0;             ///< Pa: on a pressure edge, when nothing flows out.
  double resistance = 0;           ///< Pa s/m^3: what each unit of outflow() adds to that.
};

/// Where a face of a tangential_layer() is in EdgeValues::tangential. In 3D, the side's second
/// component follows its first.
[[nodiscard]] inline int tangential_number(const Grid& grid, BoxSide side, int component,
                                           const Index& at) {
  const int first = axes_along(side).front();
  const auto before = component == first ? 0 : tangential_layer(grid, side, first).count();
  return static_cast<int>(before) + tangential_layer(grid, side, component).number_of(at);
}

/// Marks a member that takes (i, j), and so is left out of the 3D build.
#define CHYLE_FLAT_ONLY          \
  template <int in = dimensions> \
    requires(in == 2)

/// Values on the grid, in the grid's precision. Indices run from -ghosts to cells + ghosts - 1.
class Field {
public:
  Field() = default;
  Field(const Grid& grid, Location location);

  [[nodiscard]] const Grid& grid() const { return grid_; }
  [[nodiscard]] Location location() const { return location_; }

  [[nodiscard]] double operator[](const Index& at) const {
    return singles_.empty() ? view<double>()[at] : static_cast<double>(view<float>()[at]);
  }

  void set(const Index& at, double value) {
    if (singles_.empty()) {
      view<double>()[at] = value;
    } else {
      view<float>()[at] = static_cast<float>(value);
    }
  }

  void add(const Index& at, double value) { set(at, (*this)[at] + value); }

  /// The value anywhere in the whole box, which may be beyond the grid's mirrors.
  [[nodiscard]] double in_whole_box(Index at) const;

  /// The same four by (i, j).
  CHYLE_FLAT_ONLY [[nodiscard]] double operator()(int i, int j) const { return (*this)[{i, j}]; }
  CHYLE_FLAT_ONLY void set(int i, int j, double value) { set({i, j}, value); }
  CHYLE_FLAT_ONLY void add(int i, int j, double value) { add({i, j}, value); }
  CHYLE_FLAT_ONLY [[nodiscard]] double unfolded(int i, int j) const { return in_whole_box({i, j}); }

  /// The k-th value of the layer_beside() a side, at a depth. In a flat box, k may name a ghost.
  [[nodiscard]] double operator()(BoxSide side, int depth, int k) const {
    return (*this)[beside(side, depth, k)];
  }

  void set(BoxSide side, int depth, int k, double value) { set(beside(side, depth, k), value); }
  void add(BoxSide side, int depth, int k, double value) { add(beside(side, depth, k), value); }

  /// `Real` must be the grid's precision: see in_precision(). Do not keep it from step to step.
  template <class Real>
  [[nodiscard]] View<Real> view() {
    return view_of(storage<Real>(*this).data());
  }

  template <class Real>
  [[nodiscard]] View<const Real> view() const {
    return view_of(storage<Real>(*this).data());
  }

  /// All values, with the ghosts and the padding. Fields of one grid lay them out alike.
  template <class Real>
  [[nodiscard]] std::span<Real> memory() {
    return storage<Real>(*this);
  }

  template <class Real>
  [[nodiscard]] std::span<const Real> memory() const {
    return storage<Real>(*this);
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
  [[nodiscard]] Index beside(BoxSide side, int depth, int k) const {
    if constexpr (dimensions > 2) {
      return layer_beside(grid_, side, location_, depth).index_of(k);
    }
    const int last = grid_.axis(side.axis).cells - (location_ == faces_across(side.axis) ? 0 : 1);
    const int at = side.end == 0 ? depth : last - depth;
    return side.axis == 0 ? Index{at, k} : Index{k, at};
  }

  template <class Real>
  [[nodiscard]] View<Real> view_of(Real* data) const {
    return std::apply(
        [&](auto... strides) {
          return View<Real>{data + offset_, strides...};
        },
        strides_);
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
  std::array<std::ptrdiff_t, dimensions - 1> strides_{};
  std::ptrdiff_t offset_ = 0;
  std::vector<float, Eigen::aligned_allocator<float>> singles_;
  std::vector<double, Eigen::aligned_allocator<double>> doubles_;
};

}  // namespace CHYLE_SPACE

#include CHYLE_SIBLING(vector_field.hpp)

namespace CHYLE_SPACE {

/// The integral of a b Grid::weight() over the area of the whole box, so that the depth times this
/// is one over its volume. In 3D it is over the volume. Faces on its open edges count half.
[[nodiscard]] double integrate(const Field& a, const Field& b);

/// m^3/s: what leaves through one side of the whole box. The ghosts must be filled.
[[nodiscard]] double outflow(const VectorField& velocity, BoxSide side);

/// The length of the vector whose components are on a cell's low faces.
[[nodiscard]] inline double speed_at(const VectorField& velocity, const Index& at) {
  return std::apply([&](auto... axis) { return std::hypot(velocity[axis][at]...); }, axes);
}

/// In a cell, 1/s. The ghosts must be filled.
[[nodiscard]] double divergence_at(const VectorField& velocity, const Index& at);

/// At one value of a field; for a component of a vector, grad div less curl curl. The ghosts must
/// be filled.
[[nodiscard]] double laplacian_at(const Field& field, const Index& at);

}  // namespace CHYLE_SPACE
