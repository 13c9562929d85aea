#include <fmt/format.h>
#include <fmt/ranges.h>

#include <chyle/grid.hpp>

namespace CHYLE_SPACE {
namespace {

/// How many of the unit make a metre, and its name.
std::pair<double, const char*> unit_for(const Grid& grid, double length) {
  const bool small = grid.size().maxCoeff() < 0.1 && length < 1;
  return {small ? 1e3 : 1, small ? "mm" : "m"};
}

}  // namespace

std::string Grid::in_words(const Vector& at) const {
  const auto [scale, unit] = unit_for(*this, at.norm());
  return fmt::format("({:.3g}) {}", fmt::join(Vector(scale * at), ", "), unit);
}

std::string Grid::in_words(double length) const {
  const auto [scale, unit] = unit_for(*this, length);
  return fmt::format("{:.3g} {}", scale * length, unit);
}

}  // namespace CHYLE_SPACE
