#include "lattice.hpp"

#include <fmt/format.h>

#include <chyle/table_formats.hpp>
#include <memory>

namespace chyle {
namespace {

/// The lattice's lines along one axis.
struct LatticeLines {
  std::vector<double> places;
  double period;  ///< m, or 0.

  /// The lines on either side of a place, and the share of the way between them.
  [[nodiscard]] std::tuple<std::size_t, std::size_t, double> around(double at) const {
    const std::size_t last = places.size() - 1;
    if (period > 0) {
      at -= period * std::floor((at - places.front()) / period);
      if (at > places.back()) {
        return {last, 0, (at - places.back()) / (places.front() + period - places.back())};
      }
    }
    const auto above = std::ranges::upper_bound(places, at) - places.begin();
    const std::size_t high = std::clamp<std::size_t>(above, 1, last);
    const double share = (at - places[high - 1]) / (places[high] - places[high - 1]);
    return {high - 1, high, std::clamp(share, 0.0, 1.0)};
  }

  [[nodiscard]] std::size_t number_of(double at) const {
    return std::ranges::lower_bound(places, at) - places.begin();
  }
};

LatticeLines lines_of(const Table& table, int direction, const Grid& grid, const Origin& origin) {
  const Axis& axis = grid.axis(direction);
  const double length = axis.length() * (direction == 1 ? grid.copies() : 1);
  LatticeLines lines{{}, axis.periodic() ? length : 0};
  std::vector<double>& places = lines.places;
  for (int row = 0; row < table.size(); ++row) {
    places.push_back(table(row, direction));
  }
  std::ranges::sort(places);
  places.erase(std::unique(places.begin(), places.end()), places.end());
  const char name = "xy"[direction];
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
  const Table table(file, formats::lattice());
  const Origin origin{file.string()};
  const LatticeLines xs = lines_of(table, 0, grid, origin);
  const LatticeLines ys = lines_of(table, 1, grid, origin);
  const std::size_t rows = ys.places.size();
  if (xs.places.size() * rows != static_cast<std::size_t>(table.size())) {
    throw InputError(origin, fmt::format("the table has {} values of x and {} of y, so it needs a "
                                         "row for each pair of them, but has {} rows.",
                                         xs.places.size(), rows, table.size()));
  }
  const auto values = std::make_shared<std::vector<double>>(table.size(), NAN);
  for (int row = 0; row < table.size(); ++row) {
    double& value = (*values)[xs.number_of(table(row, 0)) * rows + ys.number_of(table(row, 1))];
    if (!std::isnan(value)) {
      throw InputError(table.origin(row), "an earlier row has the same x and y.");
    }
    value = size * table(row, 2);
  }
  return {[=](double x, double y, double /*time*/) {
            const auto [left, right, across] = xs.around(x);
            const auto [low, high, up] = ys.around(y);
            const std::vector<double>& c = *values;
            return std::lerp(std::lerp(c[left * rows + low], c[left * rows + high], up),
                             std::lerp(c[right * rows + low], c[right * rows + high], up), across);
          },
          {"x", "y"}};
}

}  // namespace chyle
