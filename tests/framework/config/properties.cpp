#include <fmt/format.h>
#include <rapidcheck.h>

#include <cmath>
#include <sstream>

#include "config/override.hpp"
#include "config/toml_writer.hpp"
#include "scratch.hpp"

namespace {

/// RapidCheck, with a fixed seed.
template <class Property>
void check_property(Property property) {
  rc::detail::TestParams parameters;
  parameters.seed = 2021;
  parameters.maxSuccess = 200;
  const auto result = rc::detail::checkTestable(property, rc::detail::TestMetadata{}, parameters);
  std::ostringstream message;
  rc::detail::printResultMessage(result, message);
  INFO(message.str());
  CHECK(result.template is<rc::detail::SuccessResult>());
}

int any_between(int low, int high) {
  return *rc::gen::resize(100, rc::gen::inRange(low, high + 1));
}

template <class T>
T any_of(const std::vector<T>& choices) {
  return choices[any_between(0, static_cast<int>(choices.size()) - 1)];
}

double any_number() {
  return any_between(-99999, 99999) / 7.0 * std::pow(10, any_between(-20, 20));
}

std::string any_text() {
  std::string text;
  for (int count = any_between(0, 8); count > 0; --count) {
    text += any_of<std::string>({"a", "C:", "\\", "\"", "'", "\n", "\t", "#", "µ", "“", "$", "{",
                                 "}", ".txt", " ", "\u00A0", "=", "u", "\r"});
  }
  return text;
}

chyle::Value any_value(int depth = 0) {
  switch (any_between(0, depth < 2 ? 4 : 3)) {
    case 0:
      return {any_between(0, 1) == 1};
    case 1:
      return {std::int64_t{any_between(-1000, 1000)}};
    case 2:
      return {any_number()};
    case 3:
      return {any_text()};
    default:
      chyle::Value::List list(any_between(0, 3));
      std::generate(list.begin(), list.end(), [&] { return any_value(depth + 1); });
      return {list};
  }
}

/// An expression in x, and its value.
std::pair<std::string, double> any_expression(double x, int depth) {
  if (depth == 0) {
    const int whole = any_between(1, 9);
    return whole > 6 ? std::pair{std::string("x"), x}
                     : std::pair{std::to_string(whole), 1. * whole};
  }
  const auto [left, a] = any_expression(x, depth - 1);
  const auto [right, b] = any_expression(x, any_between(0, depth - 1));
  return any_of<std::pair<std::string, double>>(
      {{fmt::format("({} + {})", left, right), a + b},
       {fmt::format("({} - {} * 2)", left, right), a - b * 2},
       {fmt::format("({} / (1 + {}^2))", left, right), a / (1 + b * b)},
       {fmt::format("max({}, {})", left, right), std::max(a, b)},
       {fmt::format("(-sin({}))", left), -std::sin(a)}});
}

}  // namespace

TEST_CASE("a prefix only moves the decimal point") {
  check_property([] {
    const int digits = any_between(-9999, 9999);
    const auto [prefix, power] = any_of<std::pair<std::string, int>>(
        {{"n", -9}, {"u", -6}, {"µ", -6}, {"m", -3}, {"c", -2}, {"k", 3}});
    const auto base = any_of<std::string>({"m", "s", "N", "Pa"});
    const auto space = any_of<std::string>({"", " ", "\u00A0"});
    RC_ASSERT(quantity(fmt::format("{}e-2{}{}{}", digits, space, prefix, base), base) ==
              std::stod(fmt::format("{}e{}", digits, power - 2)));
  });
}

TEST_CASE("a quantity is accepted if and only if its dimension is the one due") {
  check_property([] {
    const auto unit = [](const char* length, int a, const char* time, int b) {
      return fmt::format("kg {}^{} {}^{}", length, a, time, b);
    };
    const std::vector<int> powers{-1, 1, 2};
    const std::vector given{any_of(powers), any_of(powers)};
    const std::vector due{any_of(powers), any_of(powers)};
    const auto read = [&] {
      return quantity("1 " + unit("cm", given[0], "min", given[1]), unit("m", due[0], "s", due[1]));
    };
    if (given == due) {
      RC_ASSERT(read() == Approx(std::pow(0.01, due[0]) * std::pow(60, due[1])).epsilon(1e-14));
    } else {
      RC_ASSERT_THROWS_AS(read(), chyle::InputError);
    }
  });
}

TEST_CASE("an expression gives what C++ gives") {
  check_property([] {
    const double x = any_between(-100, 100) / 16.0;
    const auto [text, value] = any_expression(x, any_between(1, 4));
    const double read = chyle::notation().formula({"(" + text + ") m"}, "m", {"x"})(x);
    RC_ASSERT(std::abs(read - value) < 1e-11);
  });
}

TEST_CASE("a value that is written as an override reads back as itself") {
  check_property([] {
    const auto value = any_value();
    const auto read = chyle::parse_override("a.b=" + toml_value(value)).value.data();
    RC_ASSERT(read.data.index() == value.data.index());
    RC_ASSERT(toml_value(read) == toml_value(value));
    if (const auto* text = std::get_if<std::string>(&value.data)) {
      RC_ASSERT(std::get<std::string>(read.data) == *text);
    }
  });
}

TEST_CASE("the last override wins, in the declared unit") {
  const Scratch scratch;
  check_property([&] {
    const double number = any_number();
    const auto config = scratch.load("a = '${p}'\nparameters.p = '1 mm'",
                                     {"p=3 km", fmt::format("p={} m", number)});
    RC_ASSERT(config.parameters[0].unit == "mm");
    RC_ASSERT(chyle::notation().quantity(at(config, "a"), "") ==
              Approx(1000 * number).epsilon(1e-15));
  });
}

TEST_CASE("a resolved config resolves to itself") {
  const Scratch scratch;
  scratch.write("base.toml", "[parameters]\np = '2 mm'\nq = '${p / 3} s'\n[b]\nc = '${q} s'");
  check_property([&] {
    auto config = scratch.load(
        fmt::format("include = 'base.toml'\n{}\na = ['${{p}} m', '${{q}}']",
                    any_of<std::string>({"", "units = 'SI'"})),
        {fmt::format("p={} {}", any_number(), any_of<std::string>({"", "cm", "inch"}))});
    for (int count = any_between(0, 5); count > 0; --count) {
      config.tree.put_child(any_of<std::string>({"title", "b.c", "b.d", "e.f.g", "e.µ h.g"}),
                            chyle::SettingsTree(any_value()));
    }
    const std::string text = resolved_text(config);
    const auto again = scratch.load(text);
    RC_ASSERT(resolved_text(again) == text);
    RC_ASSERT(chyle::toml_document(again.tree) == chyle::toml_document(config.tree));
  });
}
