#pragma once

#include <chyle/value.hpp>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "config/quantity.hpp"

namespace chyle {

/// Text in which texts[i] comes before ${expressions[i]}, and one more text ends it.
struct Template {
  std::vector<std::string> texts{""};
  std::vector<std::string> expressions;

  /// Throws an InputError at `origin`.
  Template(std::string_view text, const Origin& origin);

  /// Whether the text is one ${...} and nothing else.
  [[nodiscard]] bool is_lone() const;

  /// Splits "${...} unit", whose unit may be missing. A minus before it joins the expression.
  [[nodiscard]] std::optional<Term> as_term() const;

  /// The text with each ${...} replaced by its item of `fillings`.
  [[nodiscard]] std::string filled(const std::vector<std::string>& fillings) const;
  [[nodiscard]] std::string filled(const std::vector<double>& numbers) const;
};

/// Whether a name stands in a text, and not as a part of a longer one.
[[nodiscard]] bool holds_word(const std::string& text, const std::string& name);

/// Whether any ${...} in a tree names a parameter.
[[nodiscard]] bool mentions(const SettingsTree& tree, const std::string& name);

/// A value that expands to this one: each "${" becomes "$${".
[[nodiscard]] Value escaped(Value value);

}  // namespace chyle
