#include "import/first_index.hpp"

#include <fmt/format.h>

#include <cmath>

namespace chyle {
namespace {

/// The first row that holds an index for which `wanted` is true.
template <class Wanted>
std::optional<Origin> find_index(const Case::Body& body, Wanted wanted) {
  for (const Case::Law& law : body.laws) {
    const int columns = law.table.index_columns();
    for (int row = 0; row < law.table.size(); ++row) {
      for (int column = 0; column < columns; ++column) {
        if (wanted(law.table.index(row, column))) {
          return law.table.origin(row);
        }
      }
    }
  }
  return std::nullopt;
}

/// How badly the springs' lengths at the start fit their rest lengths, counting from `first`.
double misfit(const Case::Body& body, const Case::Pair& box, int first) {
  double sum = 0;
  for (const Case::Law& law : body.laws) {
    for (int row = 0; law.name.ends_with("springs") && row < law.table.size(); ++row) {
      const auto span = [&](int axis) {
        const double direct = body.points(law.table.index(row, 1) - first, axis) -
                              body.points(law.table.index(row, 0) - first, axis);
        return direct - laps_in(direct, box[axis]);
      };
      const double length = std::hypot(span(0), span(1));
      const double rest = law.table(row, 3);
      sum += rest > 0 ? std::abs(length - rest) / (length + rest) : 0;
    }
  }
  return sum;
}

}  // namespace

Counting infer_counting(const Case::Body& body, const Case::Pair& box,
                        const std::filesystem::path& folder) {
  const int points = body.points.size();
  const auto zero = find_index(body, [](int index) { return index == 0; });
  const auto last = find_index(body, [&](int index) { return index == points; });
  if (zero && last) {
    throw InputError(*last, fmt::format("the index {0} is out of range if the {0} points are "
                                        "counted from 0, and the index 0 at {1} is if they are "
                                        "counted from 1.",
                                        points, zero->place()));
  }
  if (zero) {
    return {0, "an index is 0"};
  }
  if (last) {
    return {1, fmt::format("an index is {}, the number of points", points)};
  }
  if (const auto stray = find_index(body, [&](int index) { return index < 0 || index > points; })) {
    throw InputError(*stray, fmt::format("an index is out of range: there are {} points.", points));
  }
  if (!find_index(body, [](int) { return true; })) {
    return {0, "no table has an index"};
  }
  const std::array misfits{misfit(body, box, 0), misfit(body, box, 1)};
  for (const int first : {0, 1}) {
    if (misfits[1 - first] > 1e-3 && misfits[first] < misfits[1 - first] / 4) {
      return {first, "the springs then start far closer to their rest lengths"};
    }
  }
  const bool matlab = find_file(folder / "main2d.m").has_value();
  if (matlab != find_file(folder / "main2d.py").has_value()) {
    return {matlab ? 1 : 0, fmt::format("the folder has main2d.{}", matlab ? "m" : "py")};
  }
  throw InputError({folder.string()},
                   "it is ambiguous how the tables count points: neither their indices nor their "
                   "rest lengths show it. Give --first-index 1 for a case from MATLAB, or "
                   "--first-index 0 for one from Python.");
}

}  // namespace chyle
