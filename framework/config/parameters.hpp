#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "config/annotation.hpp"
#include "config/config.hpp"
#include "config/measured_table.hpp"
#include "config/template.hpp"

namespace chyle {

/// The values of a config's [parameters], and what they make of ${...}. Throws InputErrors.
class Parameters {
public:
  /// `tables` is the config's [table], as it was written, and must last.
  explicit Parameters(const SettingsTree& table, const SettingsTree* tables = nullptr);

  /// Without those that are formulas.
  [[nodiscard]] const std::vector<Parameter>& list() const { return list_; }

  /// The value of `key` with each ${...} worked out.
  [[nodiscard]] Value expand(const Value& value, const std::string& key);

  /// The parameters on which no setting that was expanded so far depends.
  [[nodiscard]] std::vector<std::string> unread() const;

  [[nodiscard]] bool is_formula(const std::string& name) const { return formulas_.contains(name); }
  [[nodiscard]] bool reads_table(const std::string& name) const { return measured_.contains(name); }

  /// For each ${...} so far whose plain number is not what its units imply.
  [[nodiscard]] const std::vector<Warning>& warnings() const { return warnings_; }

private:
  using Indices = std::set<std::size_t>;

  /// The value that is being expanded.
  struct Site {
    const Value& value;
    std::string key;
    Indices read;
    std::string advice;  ///< The right spelling, if the value has had a warning.
  };

  /// The parameter that is a formula, if that is all which a value holds.
  [[nodiscard]] std::optional<std::string> formula_named(const Value& value) const;
  void find_formulas(const SettingsTree& table);
  /// Reads it when it is first asked for, since its settings may read parameters.
  const MeasuredTable& measured(const std::string& name);
  void resolve(std::size_t index);
  void define(std::size_t index, const Quantity& quantity);
  void define_by_dimensions(std::size_t index, const Evaluation& outcome, const Indices& read);

  Value expand(const Value& value, const std::string& key, Indices& read);
  void expand_text(const std::string& text, Site& site, Value& result);
  /// Defines the parameters that a relation names as its constants: "= k * a; k = 2 1/s".
  [[nodiscard]] std::string with_constants(std::string relation, Site& site) const;
  void expand_lone(const Evaluation& outcome, Site& site, Value& result);
  Evaluation evaluate(const std::string& expression, Site& site);
  /// The number that "${...} unit" stands for, in the unit of that name.
  double number_before_unit(const Evaluation& outcome, const std::string& name, Site& site);
  /// The number that "${...}" stands for, as a pure number or in SI.
  double lone_number(const Evaluation& outcome, Site& site);

  void warn(Site& site, const std::string& reading, const std::string& spelling);
  [[nodiscard]] double finite(double number, const Evaluation& outcome, const Site& site) const;
  [[nodiscard]] InputError fault(const Site& site, const std::string& expression,
                                 const std::string& reason) const;
  [[nodiscard]] std::string describe(const Indices& read) const;

  Vocabulary vocabulary_;
  const SettingsTree* tables_;
  std::map<std::string, std::optional<MeasuredTable>> measured_;  ///< None while it is being read.
  std::map<std::string, Value> formulas_;
  std::set<std::string> read_formulas_;
  std::vector<Parameter> list_;
  std::vector<double> plain_;
  std::vector<double> si_;
  std::vector<Measure> measures_;
  std::vector<Value> declared_;
  std::vector<Indices> sources_;      ///< A parameter and all that it reads; empty until resolved.
  std::vector<std::size_t> pending_;  ///< The chain that is being resolved.
  Indices read_;
  std::vector<Warning> warnings_;
};

}  // namespace chyle
