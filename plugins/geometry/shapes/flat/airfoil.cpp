#include "airfoil.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <chyle/text.hpp>
#include <span>

namespace chyle {
namespace {

using Stretch = std::span<const Vector>;

double length_of_stretch(Stretch places) {
  double length = 0;
  for (std::size_t n = 1; n < places.size(); ++n) {
    length += (places[n] - places[n - 1]).norm();
  }
  return length;
}

/// The place at which the longest step ends.
std::size_t after_longest_step(Stretch places) {
  const auto step = [&](std::size_t n) { return (places[n] - places[n - 1]).norm(); };
  std::size_t longest = 1;
  for (std::size_t n = 2; n < places.size(); ++n) {
    longest = step(n) > step(longest) ? n : longest;
  }
  return longest;
}

/// Where the second side starts, if the places jump back to near their start, and then run to near
/// the same end again. Else 0.
std::size_t second_side(Stretch places) {
  if (places.size() < 5) {
    return 0;
  }
  const std::size_t second = after_longest_step(places);
  const double jump = (places[second] - places[second - 1]).norm();
  const double gaps =
      (places[second] - places.front()).norm() + (places.back() - places[second - 1]).norm();
  const double longer =
      std::max(length_of_stretch(places.first(second)), length_of_stretch(places.subspan(second)));
  const bool sides = second > 1 && second + 1 < places.size();
  return sides && gaps < 0.6 * jump && longer < 2 * jump ? second : 0;
}

bool has_whole_numbers(const Vector& place) {
  return (place.array() == place.array().floor()).all();
}

/// Whether the first row is Lednicer's counts of both sides, or a count and some other number.
bool starts_with_counts(const Places& rows, const Sheet& sheet) {
  const Vector& first = rows[0];
  const Stretch rest = Stretch(rows).subspan(1);
  if (rest.size() < 4 || !has_whole_numbers(first) || first.x() < 2 || first.y() < 0) {
    return false;
  }
  const auto count = static_cast<double>(rest.size());
  const bool counts = first.sum() == count || first.x() == count;
  const std::size_t longest = after_longest_step(rest);
  const double step = (rest[longest] - rest[longest - 1]).norm();
  double nearest = INFINITY;
  double size = 0;
  for (const Vector& place : rest) {
    nearest = std::min(nearest, (place - first).norm());
    size = std::max(size, (place - rest[0]).norm());
  }
  const bool sided = second_side(rest) > 0;
  if (counts && (sided || nearest > 2 * size)) {
    return true;
  }
  const bool apart = !std::ranges::all_of(rest, has_whole_numbers) && !sheet.has_sure_header();
  const bool jumps = (first - rest[0]).norm() > 3 * step && (first - rest.back()).norm() > 3 * step;
  if (apart && ((counts && jumps) || (sided && first.y() > 1) || nearest > 5 * size)) {
    throw InputError(
        sheet.origin(0),
        fmt::format("({:g}, {:g}) could be a place, or a count of the rows, of which {} "
                    "follow. If it is a count, check that none is lost, and put # before it.",
                    first.x(), first.y(), rest.size()));
  }
  return false;
}

/// OpenVSP's airfoils say so on a line such as "1  Sym Flag".
bool is_upper_side_alone(const Sheet& sheet) {
  return std::ranges::any_of(sheet.preamble(), [](std::string_view line) {
    return trimmed(line).starts_with('1') && line.find("Sym Flag") != std::string::npos;
  });
}

}  // namespace

Places in_order_round_outline(Places rows, const Sheet& sheet, bool closed) {
  if (const auto mark = std::ranges::find(rows, Vector(999, 999));
      mark != rows.end() && mark != rows.begin() && mark[-1].norm() < 10) {
    throw InputError(sheet.origin(mark - rows.begin()),
                     "999 999 starts another element of the airfoil. Give each a file of its own.");
  }
  const bool counted = starts_with_counts(rows, sheet);
  if (counted) {
    rows.erase(rows.begin());
  }
  std::size_t second = second_side(rows);
  if (second == 0 && is_upper_side_alone(sheet)) {
    second = rows.size();
    for (std::size_t n = 0; n < second; ++n) {
      rows.push_back(rows[n].cwiseProduct(Vector(1, -1)));
    }
  }
  if (second > 0 && (closed || counted || rows[second] == rows[0])) {
    std::reverse(rows.begin(), rows.begin() + static_cast<std::ptrdiff_t>(second));
  }
  return rows;
}

}  // namespace chyle
