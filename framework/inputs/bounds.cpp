#include "inputs/bounds.hpp"

#include <algorithm>
#include <boost/numeric/interval.hpp>
#include <cmath>
#include <map>
#include <numbers>

#include "config/units.hpp"

namespace chyle {
namespace {

namespace intervals = boost::numeric::interval_lib;

/// Rounding is not directed, since a bound that is off in its last bit hides no pulse.
using Interval = boost::numeric::interval<
    double,
    intervals::policies<intervals::save_state_nothing<intervals::rounded_transc_exact<double>>,
                        intervals::checking_base<double>>>;

struct Arguments {
  Vector place;
  Interval time;
};

using Term = std::function<Interval(const Arguments&)>;
using Unary = std::function<Interval(const Interval&)>;
using Binary = std::function<Interval(const Interval&, const Interval&)>;

Interval between(double a, double b) { return a <= b ? Interval(a, b) : Interval(b, a); }

/// 1 if it holds throughout, 0 if it never does, and else both.
Interval truth(bool always, bool ever) { return {always ? 1.0 : 0.0, ever ? 1.0 : 0.0}; }

Interval truth_of(const Interval& a) {
  return truth(!zero_in(a), a.lower() != 0 || a.upper() != 0);
}

Interval less(const Interval& a, const Interval& b) {
  return truth(a.upper() < b.lower(), a.lower() < b.upper());
}

Interval equal(const Interval& a, const Interval& b) { return 1.0 - truth_of(a - b); }

Interval quotient(const Interval& a, const Interval& b) {
  return zero_in(b) ? Interval::whole() : a / b;
}

Interval power(const Interval& base, const Interval& exponent) {
  const double n = exponent.lower();
  if (singleton(exponent) && n == std::round(n) && std::abs(n) < 1e6) {
    const Interval raised = n == 0 ? Interval(1) : pow(base, static_cast<int>(std::abs(n)));
    return n < 0 ? quotient(1, raised) : raised;
  }
  const auto of = [&](double x) { return between(std::pow(x, n), std::pow(x, exponent.upper())); };
  return hull(of(std::max(base.lower(), 0.0)), of(base.upper()));
}

Interval remainder(const Interval& a, const Interval& b) {
  const Interval laps = quotient(a, b);
  const double first = std::floor(laps.lower());
  return first == std::floor(laps.upper()) ? a - first * b : hull(0.0, b);
}

Interval angle(const Interval& y, const Interval& x) {
  if (y.lower() < 0 && y.upper() >= 0 && x.lower() <= 0) {
    return {-std::numbers::pi, std::numbers::pi};
  }
  const auto at = [&](double rise) {
    return between(std::atan2(rise, x.lower()), std::atan2(rise, x.upper()));
  };
  return hull(at(y.lower()), at(y.upper()));
}

/// Of a function that only rises or only falls, from `least` to `most`.
Unary monotone(double (*function)(double), double least = -INFINITY, double most = INFINITY) {
  return [=](const Interval& a) {
    return a.upper() < least || a.lower() > most
               ? Interval::whole()
               : between(function(std::max(a.lower(), least)), function(std::min(a.upper(), most)));
  };
}

const std::map<std::string, Unary>& unary_functions() {
  static const std::map<std::string, Unary> known{
      {"sin", [](const Interval& a) { return singleton(a) ? std::sin(a.lower()) : sin(a); }},
      {"cos", [](const Interval& a) { return singleton(a) ? std::cos(a.lower()) : cos(a); }},
      {"tan", [](const Interval& a) { return tan(a); }},
      {"cosh", [](const Interval& a) { return cosh(a); }},
      {"abs", [](const Interval& a) { return abs(a); }},
      {"si", [](const Interval& a) { return a; }},
      {"asin", monotone(std::asin, -1, 1)},
      {"acos", monotone(std::acos, -1, 1)},
      {"atan", monotone(std::atan)},
      {"sinh", monotone(std::sinh)},
      {"tanh", monotone(std::tanh)},
      {"asinh", monotone(std::asinh)},
      {"acosh", monotone(std::acosh, 1)},
      {"atanh", monotone(std::atanh, -1, 1)},
      {"exp", monotone(std::exp)},
      {"ln", monotone(std::log, 0)},
      {"log", monotone(std::log, 0)},
      {"log2", monotone(std::log2, 0)},
      {"log10", monotone(std::log10, 0)},
      {"sqrt", monotone(std::sqrt, 0)},
      {"ceil", monotone(std::ceil)},
      {"floor", monotone(std::floor)},
      {"round", monotone(std::round)},
      {"rint", monotone([](double x) { return std::floor(x + 0.5); })},
      {"sign", monotone([](double x) { return x == 0 ? 0 : std::copysign(1.0, x); })}};
  return known;
}

/// Operators, and the functions that join any number of values two at a time.
const std::map<std::string, Binary>& binary_functions() {
  using I = const Interval&;
  static const std::map<std::string, Binary> known{
      {"+", std::plus<>()},
      {"sum", std::plus<>()},
      {"avg", std::plus<>()},
      {"-", std::minus<>()},
      {"*", std::multiplies<>()},
      {"/", quotient},
      {"^", power},
      {"pow", power},
      {"mod", remainder},
      {"atan2", angle},
      {"hypot", [](I a, I b) { return sqrt(square(a) + square(b)); }},
      {"min", [](I a, I b) { return min(a, b); }},
      {"max", [](I a, I b) { return max(a, b); }},
      {"&&", [](I a, I b) { return min(truth_of(a), truth_of(b)); }},
      {"||", [](I a, I b) { return max(truth_of(a), truth_of(b)); }},
      {"<", less},
      {">", [](I a, I b) { return less(b, a); }},
      {"<=", [](I a, I b) { return 1.0 - less(b, a); }},
      {">=", [](I a, I b) { return 1.0 - less(a, b); }},
      {"==", equal},
      {"!=", [](I a, I b) { return 1.0 - equal(a, b); }}};
  return known;
}

Term constant(double value) {
  return [value](const Arguments& /*at*/) { return Interval(value); };
}

Term joined(const std::string& name, Term a, Term b) {
  return [&join = binary_functions().at(name), a = std::move(a),
          b = std::move(b)](const Arguments& at) { return join(a(at), b(at)); };
}

Term applied(Unary function, Term a) {
  return [function = std::move(function), a = std::move(a)](const Arguments& at) {
    const Interval argument = a(at);
    return empty(argument) ? argument : function(argument);
  };
}

Term variable(const TimeFormula& formula, std::size_t index) {
  if (index >= formula.variables.size()) {
    return constant(formula.constants[index - formula.variables.size()]);
  }
  return [name = formula.variables[index].front()](const Arguments& at) {
    return name == 't' ? at.time : Interval(at.place[name - 'x']);
  };
}

Unary table(const TimeFormula& formula, std::size_t index) {
  const double size = formula.table_sizes.empty() ? 1 : formula.table_sizes[index];
  return [tables = formula.tables, index, size](const Interval& a) {
    const auto [least, most] = tables->list[index].extremes(a.lower(), a.upper());
    return between(least / size, most / size);
  };
}

Term term_of(const TimeFormula& formula, const Syntax& node) {
  using Form = Syntax::Form;
  std::vector<Term> parts;
  parts.reserve(node.parts.size());
  for (const Syntax& part : node.parts) {
    parts.push_back(term_of(formula, part));
  }
  switch (node.form) {
    case Form::number:
      return constant(node.unit.empty() ? node.number
                                        : convert(node.number, parse_unit(node.unit)));
    case Form::variable:
      return variable(formula, node.index);
    case Form::look_up:
      return applied(table(formula, node.index), parts[0]);
    case Form::sign:
      return joined(node.text, constant(0), parts[0]);
    case Form::choice:
      return [parts = std::move(parts)](const Arguments& at) {
        const Interval holds = truth_of(parts[0](at));
        return singleton(holds) ? parts[holds.lower() == 1 ? 1 : 2](at)
                                : hull(parts[1](at), parts[2](at));
      };
    default:
      break;
  }
  const bool call = node.form == Form::call;
  if (call && unary_functions().contains(node.text)) {
    return applied(unary_functions().at(node.text), std::move(parts[0]));
  }
  const bool chain = node.form == Form::comparison;  // a < b < c is a < b && b < c
  Term whole = chain ? constant(1) : std::move(parts[0]);
  for (std::size_t n = 1; n < parts.size(); ++n) {
    const std::string& name = call ? node.text : node.operators[n - 1];
    whole = chain ? joined("&&", std::move(whole), joined(name, parts[n - 1], parts[n]))
                  : joined(name, std::move(whole), std::move(parts[n]));
  }
  return call && node.text == "avg"
             ? joined("/", std::move(whole), constant(static_cast<double>(parts.size())))
             : whole;
}

}  // namespace

Enclosure enclosure_of(const TimeFormula& formula, const Syntax& part) {
  return [term = term_of(formula, part)](const Vector& at, Bounds time) {
    const Interval values = term({at, {time.low, time.high}});
    return Bounds{values.lower(), values.upper()};
  };
}

}  // namespace chyle
