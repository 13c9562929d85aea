#pragma once

#include <algorithm>
#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace chyle {

/// A function from the config. Its arguments and its value are in SI units.
/// One thread at a time may call it.
struct Formula {
  std::function<double(double, double, double)> evaluate;
  std::vector<std::string> used;  ///< The variables that it reads.

  [[nodiscard]] static Formula constant(double value) {
    return {[value](double, double, double) { return value; }, {}};
  }

  /// The arguments come in the order of `Setting::of`, which is x, y, t by default.
  double operator()(double first, double second = 0, double third = 0) const {
    return evaluate(first, second, third);
  }

  [[nodiscard]] bool uses(std::string_view variable) const {
    return std::find(used.begin(), used.end(), variable) != used.end();
  }
};

/// A name that a Relation may read, and the unit of what it stands for.
struct Variable {
  std::string name;
  std::string unit;
};

/// A function from the config of any number of variables, whose dimensions have been checked. Its
/// arguments and its value are in SI units. One thread at a time may call it.
struct Relation {
  std::function<double(std::span<const double>)> evaluate = [](auto /*values*/) { return 0.0; };
  std::vector<std::size_t> used;  ///< The indices of the variables that it reads.

  /// `values` has one number for each variable.
  double operator()(std::span<const double> values) const { return evaluate(values); }

  [[nodiscard]] bool uses(std::size_t variable) const {
    return std::find(used.begin(), used.end(), variable) != used.end();
  }
};

}  // namespace chyle
