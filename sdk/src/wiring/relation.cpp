#include <chyle/characters.hpp>
#include <chyle/relation.hpp>
#include <chyle/text.hpp>

namespace CHYLE_SPACE {
namespace {

template <class Read>
auto read_at_its_place(const Deferred& setting, const Read& read) {
  try {
    return read();
  } catch (const InputError& error) {
    setting.reject(error.what());
  }
}

}  // namespace

void Deferred::reject(const std::string& complaint) const {
  throw InputError(value.origin, key + " " + complaint);
}

Formula Deferred::formula(const std::string& unit) const {
  const std::vector<std::string> names = place_variables(true);
  const auto* text = std::get_if<std::string>(&value.data);
  if (!given()) {
    return Formula::constant(0);
  }
  if (text == nullptr || !trimmed(*text).starts_with('=')) {
    return read_at_its_place(*this, [&] { return notation->formula(value, unit, names); });
  }
  const Relation whole = relation(unit, place_and_time());
  Formula result = Formula::of(names.size(), [whole](const std::array<double, 4>& values) {
    return whole(std::span(values).first(dimensions + 1));
  });
  for (const std::size_t index : whole.used) {
    result.used.push_back(names[index]);
  }
  return result;
}

Relation Deferred::relation(const std::string& unit, const std::vector<Variable>& variables) const {
  return given()
             ? read_at_its_place(*this, [&] { return notation->relation(value, unit, variables); })
             : Relation{};
}

std::vector<std::array<double, 2>> Deferred::rows(const std::string& first_unit,
                                                  const std::string& second_unit) const {
  return read_at_its_place(*this, [&] { return notation->rows(value, {first_unit, second_unit}); });
}

std::vector<Variable> place_and_time() {
  std::vector<Variable> variables;
  for (const std::string& name : place_variables(true)) {
    variables.push_back({name, name == "t" ? "s" : "m"});
  }
  return variables;
}

std::string fault_in_name(const std::string& name) {
  static const std::vector<std::string> taken{
      "x", "y", "t", "pi", "shear", "stretch", "velocity", "pressure", "vorticity", "speed"};
  if (name.empty() || !is_letter(name.front()) || !std::ranges::all_of(name, is_name_character)) {
    return "must be letters, digits and _, and start with a letter";
  }
  return std::ranges::count(taken, name) > 0 || (dimensions > 2 && name == "z")
             ? "has a meaning of its own"
             : "";
}

std::string product_of(const std::string& unit, const std::string& other) {
  if (unit.empty() || other.empty()) {
    return unit + other;
  }
  if (other.starts_with("m^3")) {  // an amount, or its flow
    const std::string rest = other.substr(3);
    for (const std::string_view volume : {"/m^3", "/L", "/mL"}) {
      if (unit.ends_with(volume)) {
        return unit.substr(0, unit.size() - volume.size()) + rest;
      }
    }
    if (unit.ends_with('M') && unit.size() <= 3) {
      return "mol" + rest;
    }
  }
  const bool plain = unit.find('/') == std::string::npos;
  return (plain ? unit : "(" + unit + ")") + (other == "1/s" ? "/s" : " " + other);
}

}  // namespace CHYLE_SPACE
