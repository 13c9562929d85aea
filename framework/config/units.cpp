#include "config/units.hpp"

#include <fmt/format.h>
#include <udunits2.h>

#include <array>
#include <charconv>
#include <chyle/errors.hpp>
#include <chyle/text.hpp>
#include <clocale>
#include <cmath>
#include <filesystem>
#include <memory>
#include <mutex>
#include <optional>
#include <vector>

#include <chyle/characters.hpp>
#include "config/limits.hpp"

namespace chyle {
namespace {

/// UDUNITS reads numbers by the locale, in which a script may have chosen a decimal comma.
class PlainNumbers {
public:
  PlainNumbers() = default;
  ~PlainNumbers() { freelocale(uselocale(previous_)); }
  PlainNumbers(const PlainNumbers&) = delete;
  PlainNumbers& operator=(const PlainNumbers&) = delete;

private:
  locale_t previous_ = uselocale(newlocale(LC_ALL_MASK, "C", nullptr));
};

using Pair = std::pair<std::string_view, std::string_view>;

constexpr std::array<Pair, 18> kinds{{{"", "a pure number"},
                                      {"m", "a length"},
                                      {"m^2", "an area"},
                                      {"m^3", "a volume"},
                                      {"s", "a time"},
                                      {"Hz", "a frequency"},
                                      {"rad", "an angle"},
                                      {"rad/s", "an angular rate"},
                                      {"kg", "a mass"},
                                      {"m/s", "a speed"},
                                      {"m/s^2", "an acceleration"},
                                      {"N", "a force"},
                                      {"J", "an energy"},
                                      {"Pa", "a pressure"},
                                      {"kg/m^3", "a density"},
                                      {"Pa s", "a dynamic viscosity"},
                                      {"m^2/s", "a kinematic viscosity"},
                                      {"m^3/s", "a flow rate"}}};

long double from_decimal(const std::string& digits) {
  long double number = 0;
  std::from_chars(digits.data(), digits.data() + digits.size(), number);
  return number;
}

/// UDUNITS multiplies doubles, which leaves a centipoise at 0.0010000000000000002 Pa s.
long double without_rounding_noise(double size) {
  const long double round = from_decimal(fmt::format("{:.12g}", size));
  return std::abs(round - size) < 1e-15L * size ? round : size;
}

/// Fails for units with an offset or a logarithmic scale.
ut_status take_apart(const ut_unit* whole, Unit& unit) {
  static constexpr auto add = [](const ut_unit* base, int power, void* result) {
    const char* symbol = ut_get_symbol(base, UT_ASCII);
    static_cast<Unit*>(result)->powers[symbol != nullptr ? symbol : "?"] += power;
    return UT_SUCCESS;
  };
  const ut_visitor visitor{
      [](const ut_unit* base, void* result) { return add(base, 1, result); },
      [](const ut_unit*, int count, const ut_unit* const* bases, const int* powers, void* result) {
        for (int i = 0; i < count; ++i) {
          add(bases[i], powers[i], result);
        }
        return UT_SUCCESS;
      },
      [](const ut_unit*, double scale, const ut_unit* underlying, double offset, void* result) {
        static_cast<Unit*>(result)->size *= without_rounding_noise(scale);
        return offset == 0 && scale > 0 ? take_apart(underlying, *static_cast<Unit*>(result))
                                        : UT_VISIT_ERROR;
      },
      [](const ut_unit*, const ut_unit*, double, void*) { return UT_VISIT_ERROR; },
      [](const ut_unit*, double, const ut_unit*, void*) { return UT_VISIT_ERROR; }};
  return ut_accept_visitor(whole, &visitor, &unit);
}

/// One name, with or without a prefix. UDUNITS sees nothing longer, since its grammar also takes
/// factors, offsets and dates, which would hide mistakes.
std::optional<Unit> look_up(const std::string& name) {
  static const std::map<std::string, std::string> additions{{"dyn", "dyne"},
                                                            {"mdyn", "millidyne"},
                                                            {"kdyn", "kilodyne"},
                                                            {"P", "poise"},
                                                            {"cP", "centipoise"},
                                                            {"Pas", "Pa s"},
                                                            {"mPas", "mPa s"},
                                                            {"mmH2O", "mm H2O"},
                                                            {"mH2O", "m H2O"},
                                                            {"inH2O", "in H2O"},
                                                            {"Torr", "atm/760"},
                                                            {"torr", "atm/760"},
                                                            {"deg", "arc_degree"},
                                                            {"bpm", "1/min"},
                                                            {"cycle", "1"},
                                                            {"cycles", "1"},
                                                            {"beats", "1"},
                                                            {"mins", "min"},
                                                            {"hrs", "hr"},
                                                            {"Ns", "N s"},
                                                            {"Nm", "N m"},
                                                            {"M", "mol/L"},
                                                            {"mM", "mmol/L"},
                                                            {"uM", "umol/L"},
                                                            {"nM", "nmol/L"},
                                                            {"pM", "pmol/L"},
                                                            // Pint's names and symbols
                                                            {"molar", "mol/L"},
                                                            {"millimolar", "mmol/L"},
                                                            {"micromolar", "umol/L"},
                                                            {"nanomolar", "nmol/L"},
                                                            {"picomolar", "pmol/L"},
                                                            {"micron", "um"},
                                                            {"microns", "um"},
                                                            {"Ba", "barye"},
                                                            {"Da", "u"},
                                                            {"kDa", "1000 u"},
                                                            {"dalton", "u"},
                                                            {"kilodalton", "1000 u"},
                                                            {"cubic_centimeter", "cc"},
                                                            {"centimeter_H2O", "cm H2O"},
                                                            {"millimeter_H2O", "mm H2O"},
                                                            {"centimeter_Hg", "cm Hg"},
                                                            {"pound_force_per_square_inch", "psi"},
                                                            {"delta_degree_Celsius", "K"},
                                                            {"delta_degC", "K"},
                                                            {"dimensionless", "1"}};
  static std::mutex turn;  // UDUNITS is not thread-safe
  const std::scoped_lock lock(turn);
  const PlainNumbers plain;
  static const ut_system* const system = [] {
    ut_set_error_message_handler(ut_ignore);
    // The tarball carries the database, since its user may be unable to install one.
    std::error_code ignored;
    const auto own = std::filesystem::read_symlink("/proc/self/exe", ignored).parent_path() /
                     "../share/chyle/udunits/udunits2.xml";
    return ut_read_xml(std::filesystem::exists(own, ignored) ? own.c_str() : nullptr);
  }();
  if (system == nullptr) {
    throw std::runtime_error(
        "Cannot read the UDUNITS-2 database. Name its udunits2.xml in UDUNITS2_XML_PATH.");
  }
  const auto added = additions.find(name);
  const std::string& known = added == additions.end() ? name : added->second;
  const std::unique_ptr<ut_unit, void (*)(ut_unit*)> found(
      ut_parse(system, known.c_str(), UT_ASCII), ut_free);
  Unit unit;
  if (!found || take_apart(found.get(), unit) != UT_SUCCESS) {
    return std::nullopt;
  }
  return unit;
}

/// Products and quotients, from left to right, of names and brackets with whole powers.
class UnitReader {
public:
  explicit UnitReader(std::string_view text) : rest_(text) {}

  Unit whole() {
    Unit unit = product();
    if (!rest_.empty()) {
      throw unexpected();
    }
    if (!std::isnormal(static_cast<double>(unit.size))) {
      throw InputError("The unit is too large or too small.");
    }
    return unit;
  }

private:
  bool take(std::string_view symbol) {
    const bool found = rest_.starts_with(symbol);
    rest_.remove_prefix(found ? symbol.size() : 0);
    return found;
  }

  [[nodiscard]] InputError unexpected() const {
    const std::string fault =
        rest_.empty() ? "ends too soon" : fmt::format("cannot be read from '{}' on", rest_);
    return InputError{fmt::format("The unit {}. Write one as in \"dyn s/cm^5\".", fault)};
  }

  Unit product() {
    Unit unit;
    for (bool first = true;; first = false) {
      rest_ = trimmed(rest_);
      if (rest_.empty() || rest_.starts_with(')')) {
        return unit;
      }
      const bool divides = take("/") || (first && (take("1/") || take("1 /"))) || take("per ");
      if (!divides && !first && !take("*") && !take(".")) {
        take("-");  // as in "dyn-s"
      }
      rest_ = trimmed(rest_);
      const Unit base = factor();
      multiply(unit, base, divides ? -exponent() : exponent());
    }
  }

  Unit factor() {
    if (take("(")) {
      Unit unit = product();
      if (!take(")")) {
        throw unexpected();
      }
      return unit;
    }
    const std::string name = take("%") ? "percent" : take_name();
    if (name == "rpm" || name == "rps") {
      throw InputError(
          fmt::format(R"('{}' may count turns or radians. Write "1/min", "Hz" or "rad/s".)", name));
    }
    if (name.ends_with('H') && rest_.starts_with("20")) {
      throw InputError(fmt::format("Water has the letter O. Did you mean '{}2O'?", name));
    }
    if (auto unit = look_up(name)) {
      return *unit;
    }
    if (name == "degC" || name == "degF" || name == "celsius") {
      throw InputError(
          "A unit cannot have an offset. Write temperatures, and their differences, in K.");
    }
    throw InputError(fmt::format("'{}' is not a known unit.{}", name, unit_advice(name)));
  }

  std::string take_name() {
    std::string name;
    while (!rest_.empty()) {
      if (take("H2O") || take("h2o") || (!name.empty() && (take(" H2O") || take(" h2o")))) {
        return name + "H2O";
      }
      if (!name.empty() && take(" Hg")) {
        return name + "Hg";
      }
      if (!is_letter(rest_[0]) && rest_[0] != '_') {
        break;
      }
      name += rest_[0];
      rest_.remove_prefix(1);
    }
    if (name.empty()) {
      throw unexpected();
    }
    return name;
  }

  /// "^2", "^-1", "^(-1)", "**2", " ** 2", "2" or "-1"; 1 if there is none.
  int exponent() {
    const bool marked = take("^") || take("**") || take(" ** ");
    const bool bracketed = marked && take("(");
    int power = 1;
    const auto [end, error] = std::from_chars(rest_.begin(), rest_.end(), power);
    if (marked && error != std::errc{}) {
      throw unexpected();
    }
    if (error == std::errc{}) {
      if (power == 0 || power < -9 || power > 9) {
        throw InputError("A unit's power is a whole number from -9 to 9, other than 0.");
      }
      rest_ = {end, rest_.end()};
    }
    if (bracketed && !take(")")) {
      throw unexpected();
    }
    return power;
  }

  static void multiply(Unit& unit, const Unit& base, int power) {
    unit.size *= std::pow(base.size, power);
    for (const auto& [symbol, count] : base.powers) {
      unit.powers[symbol] += count * power;
      if (std::abs(unit.powers[symbol]) > 99) {
        throw InputError("The unit's powers are too large.");
      }
    }
    std::erase_if(unit.powers, [](const auto& entry) { return entry.second == 0; });
  }

  std::string_view rest_;
};

}  // namespace

std::string ascii_notation(std::string_view text) {
  static constexpr std::array<Pair, 13> symbols{{{"\u00B5", "u"},
                                                 {"\u03BC", "u"},
                                                 {"·", "*"},
                                                 {"⋅", "*"},
                                                 {"∙", "*"},
                                                 {"•", "*"},
                                                 {"×", "*"},
                                                 {"∕", "/"},
                                                 {"⁄", "/"},
                                                 {"₂", "2"},
                                                 {"°", "deg"},
                                                 {"π", "pi"},
                                                 {"\t", " "}}};
  static constexpr std::array<std::string_view, 11> raised{"⁰", "¹", "²", "³", "⁴", "⁵",
                                                           "⁶", "⁷", "⁸", "⁹", "⁻"};
  const std::string plain = without_typesetting(text);
  std::string ascii;
  bool in_exponent = false;
  for (std::string_view rest = trimmed(plain); !rest.empty();) {
    const auto character = first_character(rest);
    rest.remove_prefix(character.size());
    const auto* digit = std::find(raised.begin(), raised.end(), character);
    const bool micro = character == "\u00B5" || character == "\u03BC";
    if (micro && (rest.empty() || !(is_name_character(rest[0]) || rest[0] == ' ')) &&
        (ascii.empty() || !is_letter(ascii.back()))) {
      ascii += "um";  // alone it is the micron, where u would be a mass
    } else if (character == "Δ" && rest.starts_with("°C")) {
      ascii += "delta_";
    } else if (character == "\u00C5" || character == "\u212B") {
      ascii += "angstrom";
    } else if (digit != raised.end()) {
      ascii += in_exponent ? "" : "^";
      ascii += std::string_view("0123456789-")[digit - raised.begin()];
    } else {
      const auto* symbol = std::find_if(symbols.begin(), symbols.end(),
                                        [&](const Pair& pair) { return pair.first == character; });
      ascii += symbol == symbols.end() ? character : symbol->second;
    }
    in_exponent = digit != raised.end();
  }
  return ascii;
}

Unit parse_unit(std::string_view text) {
  if (text.size() > limits::unit_length) {
    throw InputError(
        fmt::format("The unit's length is past the limit of {} characters.", limits::unit_length));
  }
  const std::string ascii = ascii_notation(text);
  return ascii == "1" ? Unit{} : UnitReader(ascii).whole();
}

double convert(double number, const Unit& from, const Unit& to) {
  if (from.size == to.size) {
    return number;
  }
  return static_cast<double>(from_decimal(fmt::format("{}", number)) * from.size / to.size);
}

std::string kind_of(const Unit& unit) {
  for (const auto& [example, kind] : kinds) {
    if (parse_unit(example).powers == unit.powers) {
      return std::string(kind);
    }
  }
  return "a quantity in " + si_name(unit);
}

std::string si_name(const Unit& unit) {
  for (const Pair& kind : kinds) {
    if (parse_unit(kind.first).powers == unit.powers) {
      return std::string(kind.first);
    }
  }
  std::string name;
  for (const auto& [symbol, power] : unit.powers) {
    name += power == 1 ? " " + symbol : fmt::format(" {}^{}", symbol, power);
  }
  return name.substr(1);
}

std::string unit_advice(std::string_view typed) {
  static const std::vector<std::string> usual{
      "m",  "cm", "mm",  "um",  "s",    "ms",    "us",    "min", "hr",  "Hz",  "kHz",
      "kg", "g",  "N",   "mN",  "uN",   "nN",    "dyn",   "Pa",  "kPa", "mPa", "cP",
      "mL", "uL", "rad", "deg", "mmHg", "cmH2O", "mmH2O", "bar", "bpm", "J"};
  // One letter's difference says little about a short unit, so the first two must agree.
  const std::string lower = lower_case(std::string(typed));
  std::vector<std::string> near;
  std::copy_if(usual.begin(), usual.end(), std::back_inserter(near), [&](const auto& unit) {
    return unit != typed && lower_case(unit).substr(0, 2) == lower.substr(0, 2) &&
           lower.size() <= unit.size() + 1 && unit.size() <= lower.size() + 1;
  });
  const bool exact = std::find(usual.begin(), usual.end(), typed) != usual.end();
  return near.empty() || exact ? "" : suggestion(typed, near);
}

}  // namespace chyle
