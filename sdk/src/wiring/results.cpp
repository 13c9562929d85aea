#include <chyle/diagnostic.hpp>

namespace CHYLE_SPACE {

Result& Results::add(std::string name, double value, std::string unit, std::string label) {
  return results_.emplace_back(Result{std::move(name), std::move(unit), std::move(label), {value}});
}

Result& Results::add(std::string name, std::span<const double> values, std::string unit,
                     std::string label, int columns) {
  const int count = static_cast<int>(values.size());
  return results_.emplace_back(
      Result{std::move(name),
             std::move(unit),
             std::move(label),
             {values.begin(), values.end()},
             columns > 0 ? std::vector{count / columns, columns} : std::vector{count}});
}

}  // namespace CHYLE_SPACE
