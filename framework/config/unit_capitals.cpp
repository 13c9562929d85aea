#include "config/unit_capitals.hpp"

#include <algorithm>
#include <array>
#include <chyle/characters.hpp>

#include "config/units.hpp"

namespace chyle {

std::vector<std::string> readings_of_capitals(const std::string& unit) {
  static constexpr std::array usual{
      "s",    "sec",  "secs", "second", "seconds", "ms",  "msec", "us",  "min", "mins", "minutes",
      "h",    "hr",   "hrs",  "hours",  "Hz",      "kHz", "bpm",  "m",   "M",   "cm",   "mm",
      "mM",   "um",   "uM",   "nm",     "nM",      "Pa",  "hPa",  "kPa", "mPa", "MPa",  "bar",
      "mbar", "psi",  "atm",  "torr",   "mmHg",    "Hg",  "cmH",  "mmH", "O",   "L",    "mL",
      "uL",   "nL",   "cc",   "kg",     "g",       "N",   "mN",   "uN",  "dyn", "dyne", "cP",
      "mol",  "mmol", "K",    "V",      "mV",      "uV",  "rad",  "deg"};
  const std::string ascii = ascii_notation(unit);
  const std::size_t micro = unit.starts_with(ascii.substr(0, 1)) ? 0 : 1;  // µ has no capital here
  if (ascii.find_first_of("abcdefghijklmnopqrstuvwxyz", micro) != std::string::npos) {
    return {};
  }
  std::vector<std::string> readings{ascii, ascii};
  for (auto word = std::ranges::find_if(ascii, is_letter); word != ascii.end();) {
    const auto end = std::find_if_not(word, ascii.end(), is_letter);
    const std::string lower = lower_case({word, end});
    std::vector<std::string> spellings;
    std::ranges::copy_if(usual, std::back_inserter(spellings),
                         [&](const char* one) { return lower_case(one) == lower; });
    if (spellings.empty()) {
      return {};
    }
    // Water's H is no hour. An M with more after it, as in MM/S or M^3, is taken for the metre.
    const std::string_view rest(end, ascii.end());
    const bool length = lower.ends_with('m') && !rest.empty();
    if (!rest.starts_with("2O") || lower != "h") {
      readings[0].replace(word - ascii.begin(), lower.size(), spellings.front());
      readings[1].replace(word - ascii.begin(), lower.size(),
                          length ? spellings.front() : spellings.back());
    }
    word = std::find_if(end, ascii.end(), is_letter);
  }
  readings.resize(readings[0] == readings[1] ? 1 : 2);
  return readings;
}

}  // namespace chyle
