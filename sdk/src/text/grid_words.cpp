#include <fmt/format.h>

#include <chyle/grid.hpp>

namespace chyle {
namespace {

/// How many of the unit make a metre, and its name.
std::pair<double, const char*> unit_for(const Grid& grid, double size) {
  const bool small = std::max(grid.x.length(), grid.y.length() * grid.copies()) < 0.1 && size < 1;
  return {small ? 1e3 : 1, small ? "mm" : "m"};
}

}  // namespace

std::string Grid::in_words(const Vector& at) const {
  const auto [scale, unit] = unit_for(*this, at.norm());
  return fmt::format("({:.3g}, {:.3g}) {}", scale * at.x(), scale * at.y(), unit);
}

std::string Grid::in_words(double length) const {
  const auto [scale, unit] = unit_for(*this, length);
  return fmt::format("{:.3g} {}", scale * length, unit);
}

}  // namespace chyle
