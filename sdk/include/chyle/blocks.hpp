#pragma once

#include <chyle/grid.hpp>
#include <chyle/team.hpp>
#include <tuple>
#include <type_traits>
#include <utility>

namespace CHYLE_SPACE {

/// The indices from `begin` up to, but without, `end` along each axis. They are visited and
/// numbered as they lie in memory: x is the slowest.
struct IndexBlock {
  Index begin{};
  Index end{};

  [[nodiscard]] std::int64_t count() const {
    std::int64_t product = 1;
    for (const int axis : axes) {
      product *= std::max(end[axis] - begin[axis], 0);
    }
    return product;
  }

  [[nodiscard]] int number_of(const Index& at) const {
    int number = 0;
    for (const int axis : axes) {
      number = number * (end[axis] - begin[axis]) + at[axis] - begin[axis];
    }
    return number;
  }

  [[nodiscard]] Index index_of(std::int64_t number) const {
    Index at{};
    for (int axis = dimensions - 1; axis >= 0; --axis) {
      at[axis] = begin[axis] + static_cast<int>(number % (end[axis] - begin[axis]));
      number /= end[axis] - begin[axis];
    }
    return at;
  }

  /// With another range along one axis.
  [[nodiscard]] IndexBlock with(int axis, Range range) const {
    IndexBlock block = *this;
    block.begin[axis] = range.begin;
    block.end[axis] = range.end;
    return block;
  }

  /// With more layers on every side.
  [[nodiscard]] IndexBlock grown(int layers) const {
    IndexBlock block = *this;
    for (const int axis : axes) {
      block.begin[axis] -= layers;
      block.end[axis] += layers;
    }
    return block;
  }

  /// Calls `body(index)` for each.
  template <int axis = 0, class Body>
  [[gnu::always_inline]] void for_each(Body&& body, Index at = {}) const {
    if constexpr (axis == dimensions) {
      body(std::as_const(at));
    } else {
      const int last = end[axis];
      for (at[axis] = begin[axis]; at[axis] < last; ++at[axis]) {
        for_each<axis + 1>(body, at);
      }
    }
  }

  /// Calls `body(first, length)` for each line along the last axis, whose values are contiguous.
  template <class Body>
  [[gnu::always_inline]] void for_each_line(Body&& body) const {
    constexpr int last = dimensions - 1;
    const int length = end[last] - begin[last];
    with(last, {begin[last], begin[last] + 1})
        .for_each([&](const Index& first) __attribute__((always_inline)) { body(first, length); });
  }
};

[[nodiscard]] inline IndexBlock all_cells(const Grid& grid) { return {{}, grid.shape()}; }

/// The faces across an axis whose velocity is unknown: those inside the grid, and those on pressure
/// edges, which at a high end have the index `cells`.
[[nodiscard]] inline IndexBlock free_faces(const Grid& grid, int axis) {
  const Axis& along = grid.axis(axis);
  return all_cells(grid).with(axis, {along.first_free_face(), along.end_of_free_faces()});
}

/// The values that lie `depth` inwards from a side, one for each of its faces. Depth 0 is the face
/// on the side for the component that crosses it, and otherwise the first cell. Ghosts are below 0.
[[nodiscard]] inline IndexBlock layer_beside(const Grid& grid, BoxSide side,
                                             Location location = Location::centre, int depth = 0) {
  const int last = grid.axis(side.axis).cells - (location == faces_across(side.axis) ? 0 : 1);
  const int at = side.end == 0 ? depth : last - depth;
  return all_cells(grid).with(side.axis, {at, at + 1});
}

/// The faces beside a side for a component that runs along it, with those at both ends.
[[nodiscard]] inline IndexBlock tangential_layer(const Grid& grid, BoxSide side, int component) {
  return layer_beside(grid, side).with(component, {0, grid.axis(component).cells + 1});
}

/// Calls `body(index)` for each cell of the grid; or `body(i, j)`, if that is what it takes.
template <class Body>
void for_each_cell(const Grid& grid, Body&& body) {
  all_cells(grid).for_each([&](const Index& at) __attribute__((always_inline)) {
    if constexpr (dimensions == 2 && std::is_invocable_v<Body&, int&, int&>) {
      std::apply(body, at);
    } else {
      body(at);
    }
  });
}

/// Calls `body(axis, index)` for each of the free_faces(); or `body(axis, i, j)`.
template <class Body>
void for_each_free_face(const Grid& grid, Body&& body) {
  const auto visit = [&]<int axis>(std::integral_constant<int, axis>) {
    free_faces(grid, axis).for_each([&](const Index& at) __attribute__((always_inline)) {
      if constexpr (dimensions == 2 && std::is_invocable_v<Body&, int, int&, int&>) {
        body(axis, at.front(), at.back());
      } else {
        body(axis, at);
      }
    });
  };
  [&]<int... axis>(std::integer_sequence<int, axis...>) {
    (visit(std::integral_constant<int, axis>()), ...);
  }(std::make_integer_sequence<int, dimensions>());
}

}  // namespace CHYLE_SPACE
