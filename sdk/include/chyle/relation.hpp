#pragma once

#include <chyle/place_formula.hpp>
#include <chyle/value.hpp>

namespace CHYLE_SPACE {

/// A setting whose unit or variables depend on other settings. Its component reads it once it knows
/// them. An InputError from here names the key and its place.
struct Deferred {
  Value value;
  std::string key;
  const Notation* notation = nullptr;  ///< Null if the config leaves the key out.

  [[nodiscard]] bool given() const { return notation != nullptr; }

  /// Each is zero if the key is left out. A formula is of the place and t, and may be written as a
  /// relation.
  [[nodiscard]] Formula formula(const std::string& unit) const;
  [[nodiscard]] Relation relation(const std::string& unit,
                                  const std::vector<Variable>& variables) const;
  /// For a setting that names a measured table: see Notation::rows().
  [[nodiscard]] std::vector<std::array<double, 2>> rows(const std::string& first_unit,
                                                        const std::string& second_unit) const;

  /// Throws an InputError: "<key> <complaint>".
  [[noreturn]] void reject(const std::string& complaint) const;
};

/// The place_variables() and t, with their units.
[[nodiscard]] std::vector<Variable> place_and_time();

/// Why a name cannot stand for a variable of a relation, to follow "it"; or empty if it can.
[[nodiscard]] std::string fault_in_name(const std::string& name);

/// The product of two units, either of which may be empty, in the words that people would use.
[[nodiscard]] std::string product_of(const std::string& unit, const std::string& other);

}  // namespace CHYLE_SPACE
