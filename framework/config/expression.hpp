#pragma once

#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace mu {
class Parser;
}

namespace chyle {

/// Arithmetic on named numbers. An InputError says what is wrong, in a sentence of its own.
class Expression {
public:
  /// `names` are the variables that it may read.
  Expression(std::string_view text, const std::vector<std::string>& names);
  ~Expression();

  /// The variables that it does read, as indices into `names`.
  [[nodiscard]] const std::vector<std::size_t>& used() const { return used_; }

  /// `values` has one number for each of `names`.
  [[nodiscard]] double operator()(std::span<const double> values);

  /// Whether a name belongs to a function or a constant.
  [[nodiscard]] static bool reserves(const std::string& name);

private:
  std::unique_ptr<mu::Parser> parser_;
  std::vector<std::size_t> used_;
  std::vector<double> arguments_;
};

}  // namespace chyle
