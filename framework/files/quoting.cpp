#include "files/quoting.hpp"

#include <algorithm>
#include <boost/algorithm/string/replace.hpp>
#include <string_view>

namespace chyle {

std::string csv_text_cell(std::string text) {
  std::ranges::replace_if(
      text, [](char c) { return c == '\n' || c == '\r' || c == '\t'; }, ' ');
  const std::size_t sign = text.find_first_of("=+-@");
  if (sign != std::string::npos && sign == text.find_first_not_of(' ')) {
    text.insert(text.begin(), '\'');
  }
  if (text.find_first_of("\",;") == std::string::npos) {
    return text;
  }
  return '"' + boost::replace_all_copy(text, "\"", "\"\"") + '"';
}

std::string shell_word(const std::string& word) {
  const auto plain = [](char c) {
    return std::isalnum(static_cast<unsigned char>(c)) != 0 ||
           std::string_view("/._-+=,").find(c) != std::string_view::npos;
  };
  return std::ranges::all_of(word, plain)
             ? word
             : '\'' + boost::replace_all_copy(word, "'", "'\\''") + '\'';
}

}  // namespace chyle
