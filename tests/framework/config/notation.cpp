#include <cmath>
#include <limits>
#include <numbers>

#include "config/quantity.hpp"
#include "scratch.hpp"

namespace {

chyle::Formula formula(const std::string& text, const std::string& unit, bool si = false) {
  return chyle::notation().formula({text, {}, si}, unit, {"x", "y", "t"});
}

}  // namespace

TEST_CASE("units as papers print them give the bits of the plain number") {
  const auto [text, unit, expected] = GENERATE(table<std::string, std::string, double>({
      {"0.3 mm", "m", 0.0003},
      {"0.05cm H2O", "Pa", 4.903325},
      {"0.05 cmH₂O", "Pa", 4.903325},
      {"0.5 mmH2O", "Pa", 4.903325},
      {"1 mmHg", "Pa", 133.322387415},
      {"1 mm Hg", "Pa", 133.322387415},
      {"3 dyn/cm^2", "Pa", 0.3},
      {"3 dynes cm⁻²", "Pa", 0.3},
      {"4.02e4 dyn·s/cm⁵", "Pa s/m^3", 4.02e9},
      {"4.02 × 10⁴ dyn-s/cm5", "Pa s/m^3", 4.02e9},
      {"1 cP", "Pa s", 1e-3},
      {"1 mPa.s", "Pa s", 1e-3},
      {"0.01 g/(cm s)", "Pa s", 1e-3},
      {"36 uL/hr", "m^3/s", 1e-11},
      {"5 \u00B5m", "m", 5e-6},
      {"5 \u03BCm", "m", 5e-6},
      {"5\u00A0mm", "m", 5e-3},
      {"\u22120.258 s", "s", -0.258},
      {"1e\u22123 s", "s", 1e-3},
      {"30 bpm", "Hz", 0.5},
      {"30/min", "Hz", 0.5},
      {"30 cycles per min", "1/s", 0.5},
      {"2 1/s", "Hz", 2},
      {"5 %", "", 0.05},
      {"(1/64) mm", "m", 1.5625e-5},
  }));
  INFO(text);
  CHECK(quantity(text, unit) == expected);
}

TEST_CASE("a column of water stays one unit under a slash, and degrees are angles") {
  CHECK(quantity("98.0665 m/cm H2O", "m/Pa") == Approx(1));
  CHECK(quantity("180°", "rad") == Approx(std::numbers::pi).epsilon(1e-15));
  CHECK(chyle::notation().size_of("uL/hr") == Approx(1e-9 / 3600));
  CHECK(chyle::notation().size_of("") == 1);
}

TEST_CASE("a doubtful quantity is refused with the cause") {
  using Words = std::vector<std::string>;
  const auto [text, unit, words] = GENERATE(table<std::string, std::string, Words>({
      {"0.3 Pa", "m", {R"(needs a length, such as "0.3 m", but "0.3 Pa" is a pressure.)"}},
      {"0.3", "m", {"has no unit"}},
      {"0,3 mm", "m", {"decimal comma", "\"0.3 mm\""}},
      {"1.2.3 m", "m", {"one decimal point"}},
      {"1 000 m", "m", {"no separator"}},
      {"1/64 mm", "m", {"${1/64} mm"}},
      {"4 s", "Hz", {"needs a frequency", "is a time, its reciprocal"}},
      {"4 rad/s", "Hz", {"is an angular rate"}},
      {"4 rpm", "Hz", {"turns or radians"}},
      {"5 pa", "Pa", {"Did you mean 'Pa'? Letter case matters."}},
      {"5 cmH20", "Pa", {"Did you mean 'cmH2O'?"}},
      {"1 kg/m s", "Pa s", {"kg/(m s)"}},
      {"1 cSt", "Pa s", {"kinematic viscosity"}},
      {"5 m @ 3", "m", {"cannot be read"}},
      {"20 degC", "K", {"cannot have an offset"}},
      {"nan m", "m", {"finite"}},
      {"1e400 m", "m", {"finite"}},
      {"1e308 km", "m", {"not finite"}},
      {"mm", "m", {"does not start with a number"}},
      {"“5 mm”", "m", {"curly quotes"}},
  }));
  check_refused([&, &text = text, &unit = unit] { return quantity(text, unit); }, words);
}

TEST_CASE("a bare number has a dimension only in SI files, and is never a switch or nan") {
  const auto& notation = chyle::notation();
  CHECK(notation.quantity({std::int64_t{3}, {}, true}, "m") == 3);
  check_refused([&] { return notation.quantity({3.5}, "m"); }, {"\"3.5 m\"", "no unit"});
  check_refused([&] { return notation.quantity({true}, ""); }, {"true is no number"});
  check_refused([&] { return notation.quantity({std::numeric_limits<double>::quiet_NaN()}, ""); },
                {"nan is not finite"});
}

TEST_CASE("a quantity splits into its number and its unit") {
  const auto split = chyle::split_quantity("6.5 µL/hr");
  REQUIRE(split);
  CHECK(split->number == 6.5);
  CHECK(split->unit == "uL/hr");
  CHECK_FALSE(chyle::split_quantity("midpoint"));
}

TEST_CASE("a formula takes SI and gives SI") {
  const auto pressure = formula("(7.5*tanh(t) + x) kPa", "Pa");
  CHECK(pressure(2, 100, 1) == Approx(1000 * (7.5 * std::tanh(1) + 2)));
  CHECK(pressure.used == std::vector<std::string>{"t", "x"});
  CHECK(formula("3 mm", "m")(1, 2, 3) == 0.003);
  CHECK(formula("3 mm", "m").used.empty());
  CHECK(formula("2/t", "")(0, 0, 4) == 0.5);
  CHECK(formula("(x + 1) * (y + 1)", "m", true)(1, 2) == 6);
  CHECK(formula("t < 1 ? 0 : max(x, 2)", "")(5, 0, 1) == 5);
  CHECK(formula("pi", "")(0) == std::numbers::pi);
  CHECK(formula("floor (x) + mod(y, 3)", "")(2.7, -1) == 4);
  CHECK(formula("-x^2", "")(3) == -9);
  CHECK(formula("log(exp(x))", "")(3) == Approx(3));
  CHECK(chyle::notation().formula({std::string("2 s")}, "s", {"s"})(7) == 2);
}

TEST_CASE("a chain of comparisons holds where each of its links does") {
  const auto band = formula("(0.4<y<0.6) ? 10 : 0", "");
  CHECK(band(0, 0.3) == 0);
  CHECK(band(0, 0.5) == 10);
  CHECK(band(0, 0.7) == 0);
  CHECK(formula("3 > x >= 2 > y", "")(2, 1) == 1);
  CHECK(formula("3 > x >= 2 > y", "")(2, 2) == 0);
  CHECK(formula("x == y == t", "")(2, 2, 2) == 1);
  CHECK(formula("(x < y) < t", "")(5, 6, 2) == 1);
  CHECK(formula("0 < x < 1 && 0 < y < 1 || t", "")(0.5, 2, 0) == 0);
}

TEST_CASE("constants and variables give the same, right values at the ends of a function's range") {
  const auto [text, x, expected] = GENERATE(table<std::string, std::string, double>({
      {"x && 1", "0.5", 1},
      {"x || 0", "-0.25", 1},
      {"x && 1", "1e300", 1},
      {"1 && x", "0", 0},
      {"x ? 2 : 3", "0.5", 2},
      {"asinh(x)", "-1e9", -std::log(2e9)},
      {"asinh(x)", "1e-20", 1e-20},
      {"acosh(x)", "1e200", std::log(2e200)},
      {"atanh(x)", "1e-20", 1e-20},
      {"ceil(log2(x))", "536870912", 29},
      {"rint(x)", "0.49999999999999994", 0},
      {"rint(x)", "-2.5", -2},
      {"2^-x^2", "2", 0.0625},
      {"8 / -x * 2", "2", -8},
      {"--x", "2", 2},
  }));
  INFO(text);
  std::string constant = "(" + text + ")";
  constant.replace(constant.find('x'), 1, "(" + x + ")");
  CHECK(formula(text, "")(std::stod(x)) == Approx(expected).epsilon(1e-15));
  CHECK(quantity(constant, "") == Approx(expected).epsilon(1e-15));
}

TEST_CASE("an angle with no unit is advised to be in degrees") {
  check_refused([] { return chyle::notation().quantity({std::int64_t{45}}, "rad"); },
                {"\"45 deg\"", "no unit"});
}

TEST_CASE("a doubtful formula is refused with the cause") {
  const auto [text, word] = GENERATE(table<std::string, std::string>({
      {"(t=3) Pa", "cannot assign"},
      {"(1,5) Pa", "decimal comma"},
      {"1,5 Pa", "decimal comma"},
      {"(z) Pa", "no name 'z'"},
      {"(tanhh(t)) Pa", "Did you mean 'tanh'?"},
      {"(2t) Pa", "operator"},
      {"7.5*tanh(t) Pa", "unit goes after"},
      {"7.5*tanh(t)", "\"(7.5*tanh(t)) Pa\""},
      {"5 min", "is a time"},
      {"(t) m", "is a length"},
      {"(t**2) Pa", "a^b"},
      {"(t +) Pa", "Unexpected"},
      {"(1/0) Pa", "not finite"},
  }));
  check_refused([&, &text = text] { return formula(text, "Pa"); }, {word});
}
