#pragma once

#include "config/config.hpp"

namespace chyle {

/// A config's [accept] table: the warnings that are meant, each with its reason.
class Acceptances {
public:
  /// Throws an InputError if the table is not well formed.
  explicit Acceptances(const Config& config);

  /// Empty for a warning that is not accepted.
  [[nodiscard]] std::string reason_for(const std::string& code, const std::string& place) const;

  bool operator==(const Acceptances&) const = default;

private:
  void add(const std::string& code, const std::string& place, const SettingsTree& entry);

  struct Entry {
    std::string code;
    std::string place;  ///< Empty for any.
    std::string reason;

    bool operator==(const Entry&) const = default;
  };

  std::vector<Entry> entries_;
};

}  // namespace chyle
