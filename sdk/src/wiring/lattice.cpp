#include "lattice.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <chyle/table_formats.hpp>
#include <memory>

#include "../numerics/multilinear.hpp"

namespace CHYLE_SPACE {
namespace {

/// The lattice's lines along one axis.
struct LatticeLines {
  std::vector<double> places;
  double period = 0;  ///< m, or 0.

  /// The lines on either side of a place, and the share of the way between them.
  [[nodiscard]] Span around(double at) const {
    const int last = static_cast<int>(places.size()) - 1;
    if (period > 0) {
      at -= period * std::floor((at - places.front()) / period);
      if (at > places.back()) {
        return {last, 0, (at - places.back()) / (places.front() + period - places.back())};
      }
    }
    const auto above = std::ranges::upper_bound(places, at) - places.begin();
    const int high = std::clamp(static_cast<int>(above), 1, last);
    const double share = (at - places[high - 1]) / (places[high] - places[high - 1]);
    return {high - 1, high, std::clamp(share, 0.0, 1.0)};
  }

  [[nodiscard]] std::size_t number_of(double at) const {
    return std::ranges::lower_bound(places, at) - places.begin();
  }
};

LatticeLines lines_of(const Table& table, int direction, const Grid& grid, const Origin& origin) {
  const Axis& axis = grid.axis(direction);
  const double length = grid.size()[direction];
  LatticeLines lines{{}, axis.periodic() ? length : 0};
  std::vector<double>& places = lines.places;
  for (int row = 0; row < table.size(); ++row) {
    places.push_back(table(row, direction));
  }
  std::ranges::sort(places);
  places.erase(std::unique(places.begin(), places.end()), places.end());
  const char* name = axis_name(direction);
  if (places.size() < 2) {
    throw InputError(origin, fmt::format("the table needs at least two values of {}.", name));
  }
  const double gap =
      1.001 * (places.back() - places.front()) / static_cast<double>(places.size() - 1);
  if (places.front() > axis.origin + gap || places.back() < axis.origin + length - gap ||
      places.back() - places.front() > 100 * length) {
    throw InputError(
        origin,
        fmt::format("the table has {} from {:g} to {:g} m, but the box reaches "
                    "from {:g} to {:g} m.",
                    name, places.front(), places.back(), axis.origin, axis.origin + length));
  }
  return lines;
}

}  // namespace

Formula read_lattice(const std::filesystem::path& file, const Grid& grid, double size) {
  const Table table(file, dimensions == 2 ? formats::lattice() : formats::lattice_3d());
  const Origin origin{file.string()};
  std::array<LatticeLines, dimensions> lines;
  IndexBlock nodes;
  std::vector<std::string> counts;
  for (const int axis : axes) {
    lines[axis] = lines_of(table, axis, grid, origin);
    nodes.end[axis] = static_cast<int>(lines[axis].places.size());
    counts.push_back(
        fmt::format("{}{} of {}", nodes.end[axis], axis == 0 ? " values" : "", axis_name(axis)));
  }
  if (nodes.count() != table.size()) {
    throw InputError(
        origin,
        fmt::format("the table has {}, so it needs a row for each {} of them, but has {} rows.",
                    fmt::join(counts, " and "), dimensions == 2 ? "pair" : "triple", table.size()));
  }
  const auto values = std::make_shared<std::vector<double>>(table.size(), NAN);
  for (int row = 0; row < table.size(); ++row) {
    Index node{};
    for (const int axis : axes) {
      node[axis] = static_cast<int>(lines[axis].number_of(table(row, axis)));
    }
    double& value = (*values)[nodes.number_of(node)];
    if (!std::isnan(value)) {
      throw InputError(table.origin(row), fmt::format("an earlier row has the same {}.",
                                                      fmt::join(place_variables(false), " and ")));
    }
    value = size * table(row, dimensions);
  }
  const auto read = [=](const Vector& at, double /*time*/) {
    std::array<Span, dimensions> spans;
    for (const int axis : axes) {
      spans[axis] = lines[axis].around(at[axis]);
    }
    return multilinear(spans, [&](const Index& node) { return (*values)[nodes.number_of(node)]; });
  };
  return place_formula(read, place_variables(false));
}

}  // namespace CHYLE_SPACE
