#pragma once

#include <set>
#include <string>
#include <vector>

#include "config/config.hpp"

namespace chyle {

/// The values of a config's [parameters], and what they make of ${...}. Throws InputErrors.
class Parameters {
public:
  explicit Parameters(const SettingsTree& table);

  [[nodiscard]] const std::vector<Parameter>& list() const { return list_; }

  /// The value with each ${...} worked out. `key` is for messages.
  [[nodiscard]] Value expand(const Value& value, const std::string& key);

private:
  using Indices = std::set<std::size_t>;

  void resolve(std::size_t index);
  Value expand(const Value& value, const std::string& key, Indices& read);
  double evaluate(const std::string& expression, const Origin& origin, const std::string& key,
                  Indices& read);
  [[nodiscard]] std::string describe(const Indices& read) const;

  std::vector<Parameter> list_;
  std::vector<std::string> names_;
  std::vector<double> numbers_;
  std::vector<Value> declared_;
  std::vector<Indices> sources_;      ///< A parameter and all that it reads; empty until resolved.
  std::vector<std::size_t> pending_;  ///< The chain that is being resolved.
};

/// An override of a parameter, rewritten in the unit in which the parameter was declared.
[[nodiscard]] Value in_declared_unit(const std::string& name, const Value& declared, Value given);

/// Whether any ${...} in a tree names a parameter.
[[nodiscard]] bool mentions(const SettingsTree& tree, const std::string& name);

/// A value that expands to this one: each "${" becomes "$${".
[[nodiscard]] Value escaped(Value value);

}  // namespace chyle
