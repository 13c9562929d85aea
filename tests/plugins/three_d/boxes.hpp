#pragma once

#include <hwy/targets.h>

#include <chyle/testing/bench.hpp>
#include <random>

#include "catch.hpp"

/// A box of unequal cells, whose edges are any mixture. Some walls slide.
inline chyle::Grid random_box(std::mt19937& random, const chyle::Index& cells) {
  using chyle::Edge;
  chyle::Grid grid;
  for (const int direction : chyle::axes) {
    chyle::Axis& axis = direction == 0 ? grid.x : direction == 1 ? grid.y : grid.z;
    axis = {cells[direction], 0.05 + 0.01 * static_cast<double>(random() % 5), -0.3};
    const bool periodic = random() % 4 == 0;
    for (const int end : {0, 1}) {
      axis.edges[end] = periodic ? Edge::periodic : static_cast<Edge>(1 + random() % 4);
      if (axis.edges[end] == Edge::wall && random() % 2 == 0) {
        axis.sliding[end] = 0.7;
        grid.second_sliding[2 * direction + end] = -0.4;
      }
    }
  }
  return grid;
}

inline std::string in_words(const chyle::Grid& grid) {
  std::string words;
  for (const int axis : chyle::axes) {
    words += std::to_string(grid.axis(axis).cells) + " ";
    for (const chyle::Edge edge : grid.axis(axis).edges) {
      words += std::array{"periodic ", "mirror ", "wall ", "velocity ",
                          "pressure "}[static_cast<int>(edge)];
    }
  }
  return words + (grid.precision == chyle::Precision::single ? "single" : "double");
}

inline chyle::VectorField random_field(std::mt19937& random, const chyle::Grid& grid) {
  chyle::VectorField field(grid);
  std::uniform_real_distribution<double> noise(-1, 1);
  for_each_free_face(grid,
                     [&](int axis, const chyle::Index& at) { field[axis].set(at, noise(random)); });
  return field;
}

/// Over the largest value of the second, with `margin` layers of ghosts.
inline double relative_difference(const chyle::Field& a, const chyle::Field& b, int margin = 0) {
  double difference = 0;
  double size = 0;
  all_cells(a.grid()).grown(margin).for_each([&](const chyle::Index& at) {
    const double own = std::abs(a[at] - b[at]);
    difference = std::isnan(own) || own > difference ? own : difference;
    size = std::max(size, std::abs(b[at]));
  });
  return difference / size;
}

/// Calls `body()` with each vector target that the processor has.
template <class Body>
void for_each_target(const Body& body) {
  const std::int64_t supported = hwy::SupportedTargets();
  for (const std::int64_t target : {HWY_AVX3, HWY_AVX2, HWY_STATIC_TARGET}) {
    if ((supported & target) != 0) {
      INFO(hwy::TargetName(target));
      hwy::SetSupportedTargetsForTest(target);
      body();
    }
  }
  hwy::SetSupportedTargetsForTest(0);
}
