#pragma once

#include <algorithm>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace chyle {

/// Where a value was written.
struct Origin {
  std::string file;  ///< A path as the user gave it, or the flag, such as "--set aapd".
  int line = 0;      ///< From 1; 0 if there is none.
  int column = 0;
  std::string parameters;  ///< What its ${...} read, such as "aapd = 5 Pa"; empty if nothing.

  /// "file:line:column", as far as it is known.
  [[nodiscard]] std::string place() const;
};

/// The user's input is at fault. The program exits with 2; any other exception gives 1.
class InputError : public std::runtime_error {
public:
  using std::runtime_error::runtime_error;

  /// Puts the place before the message, and the parameters behind it.
  InputError(const Origin& origin, const std::string& message);
};

/// " Did you mean 'x'?" for the nearest of `valid`, or a list of them if none is near.
[[nodiscard]] std::string suggestion(std::string_view typed, const std::vector<std::string>& valid);

/// A name for each of some things, as `suggestion` takes them.
template <class Range, class Name>
[[nodiscard]] std::vector<std::string> names_of(const Range& things, const Name& name) {
  std::vector<std::string> names(std::size(things));
  std::ranges::transform(things, names.begin(), name);
  return names;
}

}  // namespace chyle
