#pragma once

#include <array>
#include <boost/property_tree/ptree_fwd.hpp>
#include <chyle/errors.hpp>
#include <chyle/formula.hpp>
#include <cstdint>
#include <memory>
#include <string>
#include <variant>
#include <vector>

namespace chyle {

struct Annotation;

/// One value of a config, with its includes, overrides and ${...} already applied.
struct Value {
  using List = std::vector<Value>;

  /// Empty for a table. A quantity with a unit is still text, such as "0.3 mm".
  std::variant<std::monostate, bool, std::int64_t, double, std::string, List> data;
  Origin origin;
  bool si = false;     ///< Whether a bare number stands for a quantity in SI units.
  std::string folder;  ///< What a relative path in this value starts from.
  /// For a Notation alone: the unit of a ${...}, and the tables that a formula may read.
  std::shared_ptr<const Annotation> annotation;
};

/// Tables of values, in the order of the file. Include <boost/property_tree/ptree.hpp> to use one.
using SettingsTree = boost::property_tree::basic_ptree<std::string, Value>;

/// Reads units and formulas. An InputError from here has no place, and its message goes on from
/// the name of the key: `needs a length, such as "0.3 mm", but "0.3 Pa" is a pressure.`
class Notation {
public:
  virtual ~Notation() = default;

  /// The finite number, in SI units, of a value that must have the dimension of `unit`.
  /// An empty `unit` asks for a pure number.
  [[nodiscard]] virtual double quantity(const Value& value, const std::string& unit) const = 0;

  /// A quantity, or an expression in up to four variables, such as "(2 * tanh(t)) Pa".
  [[nodiscard]] virtual Formula formula(const Value& value, const std::string& unit,
                                        const std::vector<std::string>& variables) const = 0;

  /// A quantity, or an expression after "=", such as "= -rate * dye". A notation that knows no such
  /// thing gives a formula() of the variables up to "t", and at most four.
  [[nodiscard]] virtual Relation relation(const Value& value, const std::string& unit,
                                          const std::vector<Variable>& variables) const {
    std::vector<std::string> names;
    const std::size_t most = variables.size() > 3 && variables[3].name == "t" ? 4 : 3;
    for (std::size_t n = 0; n < std::min(variables.size(), most); ++n) {
      names.push_back(variables[n].name);
    }
    const Formula plain = formula(value, unit, names);
    Relation result{[plain](std::span<const double> values) {
      const auto at = [&](std::size_t n) { return n < values.size() ? values[n] : 0; };
      return plain.evaluate_four ? plain.evaluate_four(at(0), at(1), at(2), at(3))
                                 : plain(at(0), at(1), at(2));
    }};
    for (std::size_t n = 0; n < names.size(); ++n) {
      if (plain.uses(names[n])) {
        result.used.push_back(n);
      }
    }
    return result;
  }

  /// The rows of the [table.NAME] that a value names, in SI units and with their columns in the
  /// order of these two units. They rise in whichever is the table's argument.
  [[nodiscard]] virtual std::vector<std::array<double, 2>> rows(
      const Value& /*value*/, const std::array<std::string, 2>& /*units*/) const {
    throw InputError("needs a measured table, and there are none here.");
  }

  /// The size of one `unit` in SI units: 1e-3 for "mm", and 1 for "".
  [[nodiscard]] virtual double size_of(const std::string& unit) const = 0;
};

}  // namespace chyle
