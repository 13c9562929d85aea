#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <chyle/characters.hpp>
#include <chyle/errors.hpp>
#include <numeric>

namespace chyle {
namespace {

/// Edits (Levenshtein) between two words, blind to letter case.
std::size_t distance(std::string_view first, std::string_view second) {
  const std::string a = lower_case(std::string(first));
  const std::string b = lower_case(std::string(second));
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j < row.size(); ++j) {
      const std::size_t replaced = diagonal + (letter == b[j - 1] ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

std::string with_origin(const Origin& origin, const std::string& message) {
  const std::string place = origin.place();
  std::string text = place.empty() ? message : place + ": " + message;
  if (!origin.parameters.empty()) {
    text += " The value comes from the parameter " + origin.parameters + ".";
  }
  return text;
}

}  // namespace

std::string Origin::place() const {
  if (line == 0) {
    return file;
  }
  return column == 0 ? fmt::format("{}:{}", file, line)
                     : fmt::format("{}:{}:{}", file, line, column);
}

InputError::InputError(const Origin& origin, const std::string& message)
    : std::runtime_error(with_origin(origin, message)) {}

std::string suggestion(std::string_view typed, const std::vector<std::string>& valid) {
  if (valid.empty()) {
    return " There are none.";
  }
  typed = typed.substr(0, 100);
  const auto nearest = std::min_element(valid.begin(), valid.end(), [&](auto& a, auto& b) {
    return distance(typed, a) < distance(typed, b);
  });
  const std::size_t edits = distance(typed, *nearest);
  if (edits == 0 && *nearest != typed) {
    return fmt::format(" Did you mean '{}'? Letter case matters.", *nearest);
  }
  if (edits <= std::max<std::size_t>(2, typed.size() / 2) || valid.size() > 30) {
    return fmt::format(" Did you mean '{}'?", *nearest);
  }
  return fmt::format(" Choose from: {}.", fmt::join(valid, ", "));
}

}  // namespace chyle
