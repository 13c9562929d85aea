#pragma once

#include <algorithm>
#include <array>
#include <string>
#include <string_view>

// Classes of characters in UTF-8 text, whatever the locale.
namespace chyle {

constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }
constexpr bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }
constexpr bool is_name_character(char c) { return is_letter(c) || is_digit(c) || c == '_'; }
constexpr bool starts_character(char byte) { return (byte & 0xC0) != 0x80; }

/// `text` is not empty.
inline std::string_view first_character(std::string_view text) {
  return {text.begin(), std::find_if(text.begin() + 1, text.end(), starts_character)};
}

inline std::string lower_case(std::string text) {
  for (char& c : text) {
    c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  }
  return text;
}

inline bool starts_with_curly_quote(std::string_view text) {
  static constexpr std::array<std::string_view, 8> quotes{"“", "”", "‘", "’", "„", "‚", "«", "»"};
  return std::any_of(quotes.begin(), quotes.end(),
                     [&](auto quote) { return text.starts_with(quote); });
}

}  // namespace chyle
