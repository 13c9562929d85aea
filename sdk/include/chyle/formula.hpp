#pragma once

#include <algorithm>
#include <array>
#include <functional>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace chyle {

/// A function from the config. Its arguments and its value are in SI units.
/// One thread at a time may call it.
struct Formula {
  std::function<double(double, double, double)> evaluate;
  std::vector<std::string> used;  ///< The variables that it reads.
  /// Takes the place of `evaluate` in a formula of four variables, such as x, y, z and t.
  std::function<double(double, double, double, double)> evaluate_four = {};

  [[nodiscard]] static Formula constant(double value) {
    return {[value](double, double, double) { return value; }, {}};
  }

  /// Reading it with fewer values throws, so flat code cannot take the time for z.
  [[nodiscard]] static Formula of_four(
      std::function<double(double, double, double, double)> function,
      std::vector<std::string> used = {}) {
    const auto too_few = [](double, double, double) -> double {
      throw std::logic_error("A formula of four variables was given three. Use evaluate_at().");
    };
    return {too_few, std::move(used), std::move(function)};
  }

  /// Of up to four `variables`, whose values `function` takes as an array of four.
  template <class Function>
  [[nodiscard]] static Formula of(std::size_t variables, Function function) {
    if (variables > 3) {
      return of_four([=](double a, double b, double c, double d) {
        return function(std::array{a, b, c, d});
      });
    }
    return {[=](double a, double b, double c) { return function(std::array{a, b, c, 0.0}); }, {}};
  }

  /// The arguments come in the order of `Setting::of`, which is x, y, t by default. For a formula
  /// of a place in either dimension, see evaluate_at().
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
