#include <cmath>
#include <numbers>

#include "scratch.hpp"

namespace {

const std::string parameters = R"(
[parameters]
frequency = "10 /min"
low = "5 Pa"
high = "1 cmH2O"
gap = "3 mm"
cell = "100 um"
speed = "2 mm/s"
angle = "30 deg"
share = "10 %"
count = 4
period = "${1 / frequency}"
)";

/// A config whose key `a` is `text`.
chyle::Config with(const std::string& text, const std::string& head = "",
                   const std::vector<std::string>& overrides = {}) {
  return Scratch().load(head + "\na = '" + text + "'" + parameters, overrides);
}

/// Formulas are read at x = 1 mm and t = 1.5 s.
double value_of(const chyle::Config& config, const std::string& unit) {
  return chyle::notation().formula(at(config, "a"), unit, {"x", "y", "t"})(1e-3, 0, 1.5);
}

std::vector<chyle::Warning> mismatches(chyle::Config config) {
  std::erase_if(config.warnings, [](auto& warning) { return warning.code != "unit_mismatch"; });
  return config.warnings;
}

std::string advised(const chyle::Warning& warning) {
  const auto first = warning.advice.find('"') + 1;
  return warning.advice.substr(first, warning.advice.rfind('"') - first);
}

const std::string si = "units = 'SI'";

}  // namespace

TEST_CASE("an expression has the dimension that its parameters give it") {
  const auto [text, unit, expected] = GENERATE(table<std::string, std::string, double>({
      {"${1 / frequency}", "s", 6},
      {"${period}", "s", 6},
      {"${low + high}", "Pa", 103.0665},
      {"${max(low, high, 0)}", "Pa", 98.0665},
      {"${low > high ? gap : cell}", "m", 1e-4},
      {"${sqrt(gap * cell)}", "m", std::sqrt(3e-7)},
      {"${gap^2 * speed}", "m^3/s", 1.8e-8},
      {"${gap * sin(angle)}", "m", 1.5e-3},
      {"${gap * angle}", "m", 1e-3 * std::numbers::pi / 2},
      {"${angle}", "rad", std::numbers::pi / 6},
      {"${gap / cell}", "", 30},
      {"${ceil(gap / cell)}", "", 30},
      {"${7.5 Pa + high}", "Pa", 105.5665},
      {"${1 kPa + low} mmHg", "Pa", 1005},
      {"-${1 cm + gap} mm", "m", -0.013},
      {"${2 mm/s * period}", "m", 0.012},
      {"${1 mm/period}", "m/s", 1e-3 / 6},
      {"${3 [1/min] + frequency}", "Hz", 13.0 / 60},
      {"${2 dyn s/cm^2 / low}", "s", 0.04},
      {"${gap / 1 um}", "", 3000},
      {"${si(2 * gap / cell)}", "", 60},
      {"(${si(frequency)} * t) m", "m", 0.25},
  }));
  const std::string head = GENERATE(std::string(), si);
  INFO(text << " " << head);
  const auto config = with(text, head);
  CHECK(value_of(config, unit) == Approx(expected).epsilon(1e-13));
  CHECK(mismatches(config).empty());
  CHECK(value_of(Scratch().load(resolved_text(config)), unit) == value_of(config, unit));
}

TEST_CASE("a change of units leaves no rounding error in a round number") {
  CHECK(value_of(with("${1 / frequency}"), "s") == 6);
  CHECK(std::get<std::int64_t>(at(with("${gap / cell}"), "a").data) == 30);
  CHECK(value_of(with("${count * period / 2}"), "s") == 12);
}

TEST_CASE("plain numbers keep their meaning, and raise no alarm where they are right") {
  const auto [text, unit, expected] = GENERATE(table<std::string, std::string, double>({
      {"${7.5 + low} Pa", "Pa", 12.5},
      {"${count + 2} mm", "m", 6e-3},
      {"${1 / frequency} min", "s", 6},
      {"${period} min", "s", 6},
      {"${60 / frequency} s", "s", 6},
      {"${gap + cell / 1000} mm", "m", 3.1e-3},
      {"${low + 98.0665 * high} Pa", "Pa", 103.0665},
      {"${gap * sin(angle * pi / 180)} mm", "m", 1.5e-3},
      {"${gap / (2 * gap)} Pa", "Pa", 0.5},
      {"${2 * pi * frequency} rad/min", "rad/s", std::numbers::pi / 3},
      {"${64 * gap}", "", 192},
      {"${gap > 2 ? 1 : 5}", "", 1},
      {"(${low} + 0.8 * t) Pa", "Pa", 6.2},
      {"(1 + ${speed} * t) mm", "m", 4e-3},
      {"(${gap} * sin(2*pi*${frequency}*t/60)) mm", "m", 3e-3},
      {"(1000 * x < ${gap} ? 2 : 0) Pa", "Pa", 2},
  }));
  INFO(text);
  const auto config = with(text);
  CHECK(value_of(config, unit) == Approx(expected).epsilon(1e-13));
  CHECK(mismatches(config).empty());
}

TEST_CASE("a unit that disagrees keeps its number, and the warning's spelling is right") {
  const auto [text, unit, plain, right] = GENERATE(table<std::string, std::string, double, double>({
      {"${1/frequency} s", "s", 0.1, 6},
      {"${period} s", "s", 0.1, 6},
      {"${2 / frequency} ms", "s", 2e-4, 12},
      {"-${gap} cm", "m", -0.03, -0.003},
      {"${low + high} Pa", "Pa", 6, 103.0665},
      {"${7.5 + high} Pa", "Pa", 8.5, 105.5665},
      {"${1 + low} kPa", "Pa", 6000, 1005},
      {"${gap * cos(2 * angle)} mm", "m", 3e-3 * std::cos(60), 1.5e-3},
      {"${2 * gap} Pa", "Pa", 6, 6e-3},
      {"${2 * gap / cell}", "", 0.06, 60},
      {"${1 + share}", "", 11, 1.1},
      {"(${high} + t) Pa", "Pa", 2.5, 99.5665},
      {"(${cell} + 2 * t) mm", "m", 0.103, 3.1e-3},
      {"(1 + ${gap} * sin(2*pi*${frequency}*t)) mm", "m", 1e-3, 4e-3},
      {"(x < ${cell} ? 2 : 1) Pa", "Pa", 2, 1},
  }));
  const std::string head = GENERATE(std::string(), si);
  INFO(text << " " << head);
  const auto config = with(text, head);
  CHECK(value_of(config, unit) == Approx(plain).epsilon(1e-10));
  const auto warnings = mismatches(config);
  REQUIRE(warnings.size() == 1);
  INFO(warnings[0].advice);
  CHECK(warnings[0].place == "a");
  const auto mended = with(advised(warnings[0]), head);
  CHECK(value_of(mended, unit) == Approx(right).epsilon(1e-13));
  CHECK(mismatches(mended).empty());
}

TEST_CASE("in an SI file, a factor that may convert by hand keeps doing so, with a warning") {
  const auto config = with("${gap / 1000}", si);
  CHECK(value_of(config, "m") == 0.003);
  CHECK(advised(mismatches(config).at(0)) == "${si(gap / 1000)}");
}

TEST_CASE("a resolved config that joins SI files and others keeps the reading of each") {
  const Scratch scratch;
  scratch.write("si.toml", "units = 'SI'\nb = '${gap / 1000}'");
  const auto config = scratch.load(
      "include = 'si.toml'\na = '${gap / 2}'\nc = '${2 * gap}'\nparameters.gap = '3 mm'");
  const auto again = scratch.load(resolved_text(config));
  CHECK(value_of(again, "m") == 0.0015);
  CHECK(chyle::notation().quantity(at(again, "b"), "m") == 0.003);
  CHECK(chyle::notation().quantity(at(again, "c"), "") == 6);
  CHECK(resolved_text(again) == resolved_text(config));
}

TEST_CASE("a parameter that is one expression has its unit, and takes overrides in it") {
  const auto period = with("${period}").parameters.back();
  CHECK(period.value == 6);
  CHECK(period.unit == "s");
  CHECK(value_of(with("${period}", "", {"period=2 min"}), "s") == 120);
  check_refused([] { return with("${period}", "", {"period=2 mm"}); }, {"needs a time"});
}

TEST_CASE("an override of a parameter may be an expression in any unit") {
  const std::string setting = GENERATE("low=${1 cmH2O + high}", "low=${1 cmH2O + high} kPa",
                                       "low=${2 * high} cmH2O", "low=${si(2 * high / 1000)} kPa");
  INFO(setting);
  const auto config = with("${low} Pa", "", {setting});
  CHECK(value_of(config, "Pa") == Approx(196.133).epsilon(1e-13));
  CHECK(mismatches(config).empty());
}

TEST_CASE("an expression of the wrong dimension, or of none, is refused with the cause") {
  const auto [text, unit, word] = GENERATE(table<std::string, std::string, std::string>({
      {"${frequency}", "s", "${frequency} is a frequency"},
      {"${angle * frequency}", "Hz", "is an angular rate"},
      {"${gap + low}", "m", "joins a length and a pressure"},
      {"${7.5 + high}", "Pa", "Give each term its unit"},
      {"${angle + 10}", "rad", "Give each term its unit"},
      {"${gap * exp(low)}", "m", "exp() must be a pure number"},
      {"${floor(gap)}", "m", "depends on the unit"},
      {"${sqrt(gap)}", "m", "no whole number"},
      {"${gap + cell}", "", "is a length"},
      {"${1 s + gap}", "m", "joins a time and a length"},
      {"${1 mm + gap} s", "s", "is a length, but the unit after it is that of a time"},
      {"${2 gap}", "m", "operator"},
      {"${2 mmm}", "m", "not a known unit"},
      {"${1 mm / (gap - gap)}", "", "not finite"},
  }));
  check_refused([&, &text = text, &unit = unit] { return value_of(with(text), unit); }, {word});
}
