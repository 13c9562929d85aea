#pragma once

#include <chyle/testing/bench.hpp>
#include <numbers>
#include <random>

/// Seeded inputs, and how far apart two outputs are.
namespace samples {

inline double next(std::mt19937& random) {
  return std::uniform_real_distribution(-1.0, 1.0)(random);
}

/// A box of 1 m by 1 m, whatever its cells.
inline chyle::Grid box(int columns, int rows, bool mirrored,
                       chyle::Precision precision = chyle::Precision::full) {
  chyle::Grid grid{{columns, 1.0 / columns}, {rows, 1.0 / rows}, 0.5, mirrored, precision};
  if (mirrored) {
    grid.y.cells /= 2;
    grid.y.edges = {chyle::Edge::mirror, chyle::Edge::mirror};
  }
  return grid;
}

inline chyle::Grid round_box(int columns, int rows,
                             chyle::Precision precision = chyle::Precision::full) {
  chyle::Grid grid = box(columns, rows, true, precision);
  grid.axisymmetric = true;
  grid.depth = std::numbers::pi / 2;
  return grid;
}

inline chyle::VectorField noise(chyle::Model& model, unsigned seed) {
  std::mt19937 random(seed);
  chyle::VectorField field(model.grid);
  for_each_cell(model.grid, [&](int i, int j) {
    field.x.set(i, j, next(random));
    field.y.set(i, j, next(random));
  });
  field.fill_ghosts(model.team);
  return field;
}

inline chyle::Vectors noise(int count, unsigned seed) {
  std::mt19937 random(seed);
  return chyle::Vectors::NullaryExpr(2, count, [&] { return next(random); });
}

using Numbers = std::vector<double>;

inline Numbers numbers(const chyle::Vectors& vectors) {
  return {vectors.data(), vectors.data() + vectors.size()};
}

inline Numbers numbers(const chyle::Field& field) {
  Numbers all;
  for_each_cell(field.grid(), [&](int i, int j) { all.push_back(field(i, j)); });
  return all;
}

inline Numbers numbers(const chyle::VectorField& field) {
  Numbers all = numbers(field.x);
  std::ranges::copy(numbers(field.y), std::back_inserter(all));
  return all;
}

/// The largest difference, over the largest value. NaN if either has one, or both are all zero.
inline double distance(const Numbers& a, const Numbers& b) {
  double difference = a.size() == b.size() ? 0 : NAN;
  double size = 0;
  for (std::size_t k = 0; k < a.size() && !std::isnan(difference); ++k) {
    difference = std::isfinite(a[k] - b[k]) ? std::max(difference, std::abs(a[k] - b[k])) : NAN;
    size = std::max(size, std::abs(b[k]));
  }
  return difference / size;
}

}  // namespace samples
