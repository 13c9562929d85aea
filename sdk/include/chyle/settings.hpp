#pragma once

#include <array>
#include <chyle/place_formula.hpp>
#include <chyle/points.hpp>
#include <deque>
#include <filesystem>
#include <limits>
#include <string>
#include <variant>
#include <vector>

namespace CHYLE_SPACE {

class Scalar;
class Schedule;
struct Deferred;
struct Sites;

/// One key of a component: what it means, what it may be, and where its value goes.
struct Setting {
  /// A Region is given by name. Places are given by name or by coordinates, as is a Vector that
  /// is a length. A path must name a file, which is copied into the run folder.
  using Target = std::variant<bool*, int*, double*, std::string*, std::filesystem::path*, Vector*,
                              Places*, std::vector<double>*, std::vector<std::string>*, Formula*,
                              VectorFormula*, Region*, const Schedule**, Sites*, const Scalar**,
                              Deferred*, std::vector<Deferred>*>;

  std::string name;
  Target target;
  std::string unit;  ///< In SI, such as "N/m^2"; empty for a pure number.
  std::string help;
  bool required = true;
  double lowest = -std::numeric_limits<double>::infinity();
  double highest = std::numeric_limits<double>::infinity();
  bool excludes_lowest = false;
  std::vector<std::string> choices;  ///< For a number: words that may stand for it, read as NaN.
  std::vector<std::string> variables = place_variables(true);
  std::string older_name;  ///< Still read, but no longer taught.
  bool names_table = false;

  /// The key may be left out; its variable then keeps the value that it has.
  Setting& optional();
  Setting& positive();
  Setting& at_least(double value);
  Setting& at_most(double value);
  Setting& one_of(std::vector<std::string> words);
  /// Names a formula's variables: at most four.
  Setting& of(std::vector<std::string> names);
  /// A formula of the place alone: x and y, and in 3D z.
  Setting& of_place() { return of(place_variables(false)); }
  /// Shows in the docs that a Deferred setting is a Relation, and no formula of x, y and t.
  Setting& relation() { return of({}); }
  /// Likewise, that it is the name of a measured table.
  Setting& table() {
    names_table = true;
    return *this;
  }
  /// Lets configs go on using the name that the key had in an earlier release.
  Setting& formerly(std::string name);
};

/// A component's settings. This one declaration drives parsing, errors, help and the docs.
class Schema {
public:
  template <class T>
  Setting& add(std::string name, T& target, std::string unit, std::string help) {  // NOLINT
    return declare(std::move(name), &target, std::move(unit), std::move(help));
  }

  template <class T>
  Setting& add(std::string name, T& target, std::string help) {  // NOLINT
    return declare(std::move(name), &target, {}, std::move(help));
  }

  [[nodiscard]] const std::deque<Setting>& settings() const { return settings_; }

private:
  Setting& declare(std::string name, Setting::Target target, std::string unit, std::string help);

  std::deque<Setting> settings_;
};

}  // namespace CHYLE_SPACE
