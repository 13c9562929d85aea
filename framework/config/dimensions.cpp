#include "config/dimensions.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <chyle/text.hpp>
#include <cmath>
#include <set>

namespace chyle {
namespace {

using Form = Syntax::Form;
using Powers = std::map<std::string, double>;

constexpr std::size_t most_sizes = 64;

/// A factor that converts by hand is often rounded, as 133.3 is for mmHg.
bool alike(double a, double b) { return std::abs(a - b) <= 1e-3 * std::abs(b); }

void add_size(std::vector<double>& sizes, double size) {
  const auto same = [&](double other) { return alike(other, size); };
  if (sizes.size() < most_sizes && std::none_of(sizes.begin(), sizes.end(), same)) {
    sizes.push_back(size);
  }
}

void add_powers(Powers& powers, const Powers& more, double times) {
  for (const auto& [symbol, power] : more) {
    powers[symbol] += times * power;
  }
  std::erase_if(powers, [](const auto& entry) { return std::abs(entry.second) < 1e-9; });
}

bool same_but_for_radians(Powers a, const Powers& b) {
  add_powers(a, b, -1);
  a.erase("rad");
  return a.empty();
}

std::string kind_of(const Measure& measure) {
  const auto unit = measure.unit();
  return unit ? kind_of(*unit) : "a root of a quantity";
}

class Analysis {
public:
  explicit Analysis(const Meanings& meanings) : meanings_(meanings) {}

  Measure whole(const Syntax& syntax) {
    Measure result = of(syntax);
    if (!result.unit()) {
      refuse("Its unit has a power that is no whole number.");
    }
    result.has_units = found_.has_units;
    result.bare_number = found_.bare_number;
    result.mixed = found_.mixed;
    result.fault = found_.fault;
    return result;
  }

private:
  void refuse(const std::string& reason) {
    if (found_.fault.empty()) {
      found_.fault = reason;
    }
  }

  Measure noted(Measure part) {
    found_.has_units |= part.has_units;
    found_.bare_number |= part.bare_number;
    found_.mixed |= part.mixed;
    refuse(part.fault);
    return part;
  }

  Measure of(const Syntax& node) {
    switch (node.form) {
      case Form::number:
        return number(node);
      case Form::variable:
        return noted(meanings_.measure(node));
      case Form::look_up:
        return look_up(node);
      case Form::call:
        return call(node);
      case Form::brackets:
      case Form::sign:
        return of(node.parts[0]);
      case Form::power:
        return power(node);
      case Form::product:
        return product(node);
      case Form::sum:
        return common(node, 0);
      case Form::choice:
        of(node.parts[0]);
        return common(node, 1);
      case Form::comparison:
        common(node, 0);
        return {};
      default:
        std::ranges::for_each(node.parts, [&](const Syntax& part) { of(part); });
        return {};
    }
  }

  Measure number(const Syntax& node) {
    if (!node.unit.empty()) {
      return noted(Measure::of_quantity({1, parse_unit(node.unit).powers}));
    }
    Measure result{.zero = node.number == 0};
    if (!result.zero) {
      found_.bare_number = true;
      add_size(result.sizes, 1 / node.number);
    }
    return result;
  }

  Measure product(const Syntax& node) {
    Measure result{.adopts = false};
    for (std::size_t i = 0; i < node.parts.size(); ++i) {
      const Syntax& part = node.parts[i];
      const bool one = part.form == Form::number && part.number == 1 && part.unit.empty();
      const Measure factor = one ? Measure{} : of(part);  // the 1 of 1 / f converts nothing
      const double power = i > 0 && node.operators[i - 1] == "/" ? -1 : 1;
      add_powers(result.powers, factor.powers, power);
      std::vector<double> sizes;
      for (const double own : factor.sizes) {
        for (const double other : result.sizes) {
          add_size(sizes, other * std::pow(own, power));
        }
      }
      result.sizes = sizes;
      result.quantity |= factor.quantity;
      result.adopts |= factor.adopts;
    }
    result.adopts &= !result.quantity;
    return result;
  }

  static Measure raised(Measure base, double exponent) {
    Powers powers;
    add_powers(powers, base.powers, exponent);
    base.powers = powers;
    for (double& size : base.sizes) {
      size = std::pow(size, exponent);
    }
    return base;
  }

  Measure power(const Syntax& node) {
    const Measure base = of(node.parts[0]);
    const bool bare_number = found_.bare_number;
    require_pure(of(node.parts[1]), "An exponent");
    found_.bare_number = bare_number;  // an exponent converts nothing
    if (const auto exponent = meanings_.value(node.parts[1])) {
      return raised(base, *exponent);
    }
    require_pure(base, "The base of a power that varies");
    return {};
  }

  void require_pure(const Measure& part, const std::string& what) {
    found_.mixed |= part.quantity && !part.may_be_in(1);
    if (!part.measures({})) {
      refuse(fmt::format("{} must be a pure number, but is {}.", what, kind_of(part)));
    }
  }

  /// For terms that must have one unit: those of a sum, say.
  Measure common(const Syntax& node, std::size_t first) {
    Measure result = of(node.parts[first]);
    for (std::size_t i = first + 1; i < node.parts.size(); ++i) {
      result = joined(result, of(node.parts[i]), node);
    }
    return result;
  }

  Measure joined(Measure a, Measure b, const Syntax& node) {
    if (a.zero || b.zero) {
      return a.zero ? b : a;
    }
    // A term in x, y or t alone takes the unit of a quantity of another kind, as t / 2 does.
    for (auto [own, other] : {std::pair(&a, &b), std::pair(&b, &a)}) {
      own->adopts |= !own->quantity && !own->powers.empty() && other->quantity &&
                     !same_but_for_radians(own->powers, other->powers);
    }
    if (a.adopts) {
      std::swap(a, b);
    }
    const bool unlike = b.adopts ? a.powers != b.powers : !same_but_for_radians(a.powers, b.powers);
    if (unlike) {
      refuse(fmt::format("'{}' joins {} and {}.{}", excerpt(spelling(node)), kind_of(a), kind_of(b),
                         b.adopts ? " Give each term its unit, as in ${2 mm + gap}." : ""));
    }
    if (!a.quantity && !b.quantity) {
      std::ranges::for_each(b.sizes, [&](double size) { add_size(a.sizes, size); });
    } else if (!b.adopts) {
      std::vector<double> shared = a.sizes;
      std::erase_if(shared, [&](double size) { return !b.may_be_in(size); });
      found_.mixed |= shared.empty();
      a.sizes = shared.empty() ? a.sizes : shared;
      a.quantity = true;
    }
    return a;
  }

  Measure call(const Syntax& node) {
    static const std::set<std::string> of_like_terms{"abs", "min",   "max", "sum",
                                                     "avg", "hypot", "mod"};
    static const std::set<std::string> rounding{"floor", "ceil", "round", "rint"};
    const std::string& name = node.text;
    if (name == "pow") {
      return power(node);
    }
    Measure argument = common(node, 0);
    if (name == "sqrt") {
      return raised(argument, 0.5);
    }
    if (rounding.contains(name) && !argument.powers.empty()) {
      refuse(fmt::format("What {}() gives for {} depends on the unit. Divide by one first.", name,
                         kind_of(argument)));
    }
    if (of_like_terms.contains(name) || rounding.contains(name)) {
      return argument;
    }
    if (name != "si" && name != "sign" && name != "atan2") {
      require_pure(argument, fmt::format("The argument of {}()", name));
    }
    return {};
  }

  Measure look_up(const Syntax& node) {
    const bool bare_number = found_.bare_number;
    const Measure argument = of(node.parts[0]);
    found_.bare_number = bare_number;
    found_.mixed |= argument.quantity && !argument.may_be_in(1);
    return noted(meanings_.measure(node));
  }

  const Meanings& meanings_;
  Measure found_;
};

}  // namespace

Measure Measure::of_quantity(const Unit& unit) {
  return {.powers = {unit.powers.begin(), unit.powers.end()},
          .sizes = {static_cast<double>(unit.size)},
          .quantity = true,
          .adopts = false,
          .has_units = true};
}

Measure Measure::of_variable(const std::string& name) {
  if (name != "x" && name != "y" && name != "z" && name != "t") {
    return {};
  }
  return {.powers = {{name == "t" ? "s" : "m", 1}}, .adopts = false};
}

bool Measure::may_be_in(long double size) const {
  return std::ranges::any_of(sizes,
                             [&](double own) { return alike(own, static_cast<double>(size)); });
}

bool Measure::measures(const Unit& unit) const {
  return same_but_for_radians(powers, {unit.powers.begin(), unit.powers.end()});
}

bool Measure::agrees_with(const Unit& unit) const {
  return !mixed && (!quantity || may_be_in(unit.size) ||
                    (may_be_in(1) && (powers.empty() || !measures(unit))));
}

std::optional<Unit> Measure::unit() const {
  Unit result;
  for (const auto& [symbol, power] : powers) {
    if (!(std::abs(power - std::round(power)) < 1e-9 && std::abs(power) < 10)) {
      return std::nullopt;
    }
    result.powers[symbol] = static_cast<int>(std::lround(power));
  }
  return result;
}

Measure measure_of(const Syntax& syntax, const Meanings& meanings) {
  return Analysis(meanings).whole(syntax);
}

}  // namespace chyle
