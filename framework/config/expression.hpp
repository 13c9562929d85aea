#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "config/syntax.hpp"

namespace mu {
class Parser;
}

namespace chyle {

/// Computes an expression. An InputError says what is wrong, in a sentence of its own.
class Expression {
public:
  /// Gives a table's value, from the table's index and the argument.
  using LookUp = std::function<double(std::size_t, double)>;

  /// A change of units leaves 3 mm / 0.1 mm a rounding error away from 30. `forgiving` drops such
  /// errors from the result, and from what floor() and its like are given.
  enum class Rounding : std::uint8_t { exact, forgiving };

  explicit Expression(const Syntax& syntax, Rounding rounding = Rounding::exact);
  ~Expression();

  /// The variables that it reads, as indices into the vocabulary.
  [[nodiscard]] const std::vector<std::size_t>& used() const { return used_; }

  /// `values` has one number for each variable of the vocabulary.
  [[nodiscard]] double operator()(std::span<const double> values, const LookUp* look_up = nullptr);

private:
  std::unique_ptr<mu::Parser> parser_;
  std::vector<std::size_t> used_;
  std::vector<double> arguments_;
};

}  // namespace chyle
