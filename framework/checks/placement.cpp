#include "checks/placement.hpp"

#include <fmt/ranges.h>

#include <algorithm>

#include <chyle/bins.hpp>

namespace chyle {
namespace {

using Sizes = Eigen::Array<double, dimensions, 1>;

std::string size_in_words(const Grid& grid, const Vector& size) {
  return fmt::format(
      "{}", fmt::join(names_of(axes, [&](int axis) { return grid.in_words(size[axis]); }), " by "));
}

}  // namespace

bool check_placement(Model& model, const Fibres& fibres) {
  const Grid& grid = model.grid;
  if (fibres.whole->points.empty()) {
    return false;
  }
  Sizes low = Vector::Constant(INFINITY);
  Sizes high = -low;
  for (const int k : *fibres.whole) {
    low = low.min(model.points.start(k).array());
    high = high.max(model.points.start(k).array());
  }
  const Sizes origin = grid.corner();
  const Sizes box = grid.size();
  const Sizes cell = grid.spacings();
  const Sizes size = high - low;
  // A curve that closes through a periodic edge is meant to span the box, perhaps many times.
  Sizes allowed = box + cell;
  for (const Curve& curve : fibres.whole->curves) {
    allowed =
        (curve.period.array() != 0).select(allowed.max(curve.period.array().abs() + box), allowed);
  }

  std::string advice = "Check the units of its coordinates, and of domain.size.";
  for (const auto& [factor, unit] : {std::pair{1e-2, "cm"}, {1e-3, "mm"}, {1e-6, "µm"}}) {
    if ((factor * low >= origin).all() && (factor * high <= origin + box).all() &&
        (factor * size > cell).any()) {
      advice += fmt::format(" It would fit if numbers that were taken for metres are in {}.", unit);
      break;
    }
  }
  const auto warn = [&](const char* code, const std::string& what) {
    model.state.warn({code, fibres.name, what, advice});
    return true;
  };
  if ((size > allowed).any()) {
    return warn("larger_than_box",
                fmt::format("{} measures {}, but the box is {}, so it wraps round onto itself.",
                            fibres.name, size_in_words(grid, size), size_in_words(grid, box)));
  }
  if ((high < origin - cell).any() || (low > origin + box + cell).any()) {
    return warn("outside_box",
                fmt::format("{} lies round {}, outside the box from {} to {}. Only its periodic "
                            "image meets the fluid.",
                            fibres.name, grid.in_words(Vector((low + high) / 2)),
                            grid.in_words(Vector(origin)), grid.in_words(Vector(origin + box))));
  }
  if (fibres.whole->points.size() > 4 && (size < cell).all()) {
    advice = "Check the units of its coordinates, or refine the grid.";
    return warn("smaller_than_cell",
                fmt::format("{} measures {}, which is less than one cell, so the fluid cannot "
                            "feel its shape.",
                            fibres.name, size_in_words(grid, size)));
  }
  return false;
}

void check_loose_points(Model& model, const Fibres& fibres) {
  constexpr int fewest = 8;  // any fewer are pins or weights, and no wall
  const int count = static_cast<int>(fibres.whole->points.size());
  if (!fibres.whole->curves.empty() || count < fewest) {
    return;
  }
  std::vector<Vector> places;
  places.reserve(count);
  for (const int k : *fibres.whole) {
    places.push_back(model.grid.in_cells(model.points.start(k)));
  }
  // A table nearly always lists neighbours in a row, which spares a search of dense points.
  std::vector<double> gaps(count - 1);
  for (int k = 1; k < count; ++k) {
    gaps[k - 1] = (places[k] - places[k - 1]).norm();
  }
  std::ranges::nth_element(gaps, gaps.begin() + count / 2);
  const double usual = gaps[count / 2];
  if (usual <= Fibres::widest_gap) {
    return;
  }
  Bins bins(model.grid, count);
  bins.fill(places, count, Fibres::widest_gap);
  std::vector<bool> near(count);
  bins.for_each_pair([&](int a, int b, const Vector&) { near[a] = near[b] = true; });
  if (2 * std::count(near.begin(), near.end(), true) < count) {
    model.state.warn({"sparse_points", fibres.name,
                      fmt::format("The points of {} lie about {:.2g} cells apart, so fluid passes "
                                  "between them.",
                                  fibres.name, usual),
                      fmt::format("If it is a wall, give it about {:.0f} points in place of {}.",
                                  std::ceil(2 * usual * count), count)});
  }
}

}  // namespace chyle
