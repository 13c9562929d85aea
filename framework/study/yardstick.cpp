#include "study/yardstick.hpp"

#include <algorithm>
#include <array>
#include <nlohmann/json.hpp>

namespace chyle {
namespace {

using WordPair = std::pair<const char*, const char*>;

/// A result with the first word in its name means nothing if the one with the second is zero.
constexpr std::array<WordPair, 8> derivations{{{"frequency", "amplitude"},
                                               {"strouhal", "amplitude"},
                                               {"coefficient", ""},
                                               {"tilt", "deformation"},
                                               {"arrival", "passed"},
                                               {"peak_time", "peak"},
                                               {"lost_fraction", "inflow"},
                                               {"lost_fraction", "lost_volume"}}};

/// The components of one vector.
constexpr std::array<WordPair, 10> components{{{"drag", "lift"},
                                               {"u", "v"},
                                               {"u", "w"},
                                               {"v", "w"},
                                               {"x", "y"},
                                               {"x", "z"},
                                               {"y", "z"},
                                               {"dx", "dy"},
                                               {"dx", "dz"},
                                               {"dy", "dz"}}};

/// A plugin's unit that cannot be read is a kind of its own.
Unit unit_named(const std::string& name) {
  try {
    return parse_unit(name);
  } catch (const InputError&) {
    return {1, {{name, 1}}};
  }
}

std::map<std::string, int> powers_of(int metres, int seconds, int kilograms = 0) {
  std::map<std::string, int> powers{{"m", metres}, {"s", seconds}, {"kg", kilograms}};
  std::erase_if(powers, [](const auto& power) { return power.second == 0; });
  return powers;
}

std::map<std::string, int> product_of(std::map<std::string, int> powers,
                                      const std::map<std::string, int>& others) {
  for (const auto& [base, power] : others) {
    powers[base] += power;
  }
  std::erase_if(powers, [](const auto& power) { return power.second == 0; });
  return powers;
}

double number_at(const nlohmann::ordered_json& json, const char* key) {
  return json.contains(key) && json[key].is_number() ? json[key].get<double>() : 0;
}

}  // namespace

ModelScales::ModelScales(const Experiment& experiment)
    : end(experiment.time.end), fluid(experiment.model->fluid) {
  const Grid& grid = experiment.model->grid;
  length = grid.size().minCoeff();
  cell = grid.spacings().minCoeff();
  depth = dimensions == 2 ? grid.depth : length;
  precision = grid.precision;
  if (grid.empty()) {
    length = cell = depth = 1e-6;  // below any vessel, so that results are judged by each other
  }
}

Yardstick::Yardstick(const ModelScales& model, const std::vector<GatheredResult>& results,
                     std::size_t own, const nlohmann::ordered_json& summary,
                     const std::filesystem::path& folder)
    : model_(model),
      results_(results),
      own_(own),
      step_(model.end / std::max(number_at(summary, "steps"), 1.0)) {
  if (summary.contains("largest")) {
    speed_ = number_at(summary["largest"], "speed");
    pressure_ = number_at(summary["largest"], "pressure");
  }
  const auto add = [&](const std::string& diagnostic, const std::string& unit_name, double size) {
    const Unit unit = unit_named(unit_name);
    reaches_.push_back({diagnostic, unit.powers, size * static_cast<double>(unit.size)});
  };
  for (const GatheredResult& result : results) {
    add(result.diagnostic, result.unit, result.largest(own));
    if (!courses_.contains(result.diagnostic)) {
      courses_[result.diagnostic] = read_courses(folder, result.diagnostic);
      for (const SeriesCourse& course : courses_[result.diagnostic]) {
        add(result.diagnostic, course.unit, course.peak);
      }
    }
  }
}

const GatheredResult* Yardstick::sibling(const GatheredResult& result, const std::string& word,
                                         const std::string& other) const {
  std::string name = "_" + result.quantity + "_";
  const std::size_t at = name.rfind("_" + word + "_");
  if (at == std::string::npos) {
    return nullptr;
  }
  name.replace(at, word.size() + 1, other.empty() ? "" : "_" + other);
  const auto found = std::ranges::find_if(results_, [&](const GatheredResult& one) {
    return one.diagnostic == result.diagnostic && "_" + one.quantity + "_" == name;
  });
  return found == results_.end() ? nullptr : &*found;
}

std::map<Yardstick::Powers, double> Yardstick::flow_levels(double share) const {
  const auto& [length, cell, depth, end, fluid, precision] = model_;
  // Pa s/m: what holds a cell's fluid back, for as long as `time`.
  const auto resistance = [&model = model_](double time) {
    return model.fluid.viscosity / model.cell + model.fluid.density * model.cell / time;
  };
  const double largest_stress =
      std::max({pressure_, fluid.viscosity * speed_ / length, fluid.density * speed_ * speed_});
  // Even at rest, the last bits of the points' positions stir the fluid at each step.
  const double stirring = 1e-14 * length / step_;
  // A fluid at rest under a pressure is moved by that pressure's rounding.
  const double speed =
      std::max(stirring, share * std::max(speed_, 0.03 * largest_stress / resistance(end)));
  const double stress = std::max(stirring * resistance(step_), share * largest_stress);
  const double body = 0.1 * length;
  return {{powers_of(1, -1), speed},
          {powers_of(3, -1), speed * body * depth},
          {powers_of(1, 0), std::min(speed * end, share * length)},
          {powers_of(3, 0), std::min(speed * end, share * length) * body * depth},
          {product_of(powers_of(0, -1), unit_named("rad").powers), speed / body},
          {powers_of(-1, -2, 1), stress},
          {powers_of(1, -2, 1), stress * body * depth},
          {powers_of(2, -2, 1), stress * body * body * depth}};
}

/// The size of a kind of quantity that the box, the fluid and the run's length make.
double Yardstick::natural_size(const Powers& powers) const {
  const double mass = model_.fluid.density * model_.length * model_.length * model_.depth;
  const std::map<std::string, double> bases{{"m", model_.length}, {"s", model_.end}, {"kg", mass}};
  double size = 1;
  for (const auto& [base, power] : powers) {
    size *= bases.contains(base) ? std::pow(bases.at(base), power) : 1;
  }
  return size;
}

/// A result that is zero by symmetry is all rounding, so its own size cannot be the measure. The
/// flow's can, and so can the others of its kind.
double Yardstick::own_level(const GatheredResult& result, Precision precision) const {
  // A double run may keep a trace that a single one has lost in rounding, and is no truer for it.
  const double share = precision == Precision::single          ? 1e-5
                       : model_.precision == Precision::single ? 1e-8
                                                               : 1e-10;
  const Unit unit = unit_named(result.unit);
  const std::map<Powers, double> levels = flow_levels(share);
  double level = 0;
  if (levels.contains(unit.powers)) {
    level = levels.at(unit.powers);
  } else if (!unit.powers.contains("kg")) {
    level = 0.01 * share * natural_size(unit.powers);
  }
  if (unit.powers.empty() || unit.powers == unit_named("rad").powers) {
    level = share;
  }
  for (const auto& [diagnostic, powers, size] : reaches_) {
    const bool fellow = diagnostic == result.diagnostic;
    if (powers == unit.powers && !powers.empty() && (fellow || !levels.contains(powers))) {
      level = std::max(level, share * size);
    }
    // What the flow carries, such as a solute, has the rounding of the flow.
    for (const Powers& carrier : {powers_of(1, -1), powers_of(3, -1), powers_of(3, 0)}) {
      if (fellow && !levels.contains(unit.powers) && product_of(powers, carrier) == unit.powers) {
        level = std::max(level, size * levels.at(carrier));
      }
    }
  }
  return level / static_cast<double>(unit.size);
}

bool Yardstick::is_all_rounding(const GatheredResult& result, double level) const {
  return std::ranges::all_of(result.items, [&](const std::vector<double>& values) {
    return std::ranges::none_of(values, [&](double value) { return std::abs(value) > level; });
  });
}

double Yardstick::rounding(const GatheredResult& result, Precision precision) const {
  for (const auto& [word, other] : derivations) {
    const GatheredResult* basis = sibling(result, word, other);
    // What is under a fiftieth of its size, as a faint ripple on a mean, is as good as zero.
    if (basis != nullptr && is_all_rounding(*basis, std::max(rounding(*basis, model_.precision),
                                                             0.02 * size(*basis)))) {
      return INFINITY;
    }
  }
  return own_level(result, precision);
}

double Yardstick::noise(const GatheredResult& result) const {
  if (const double level = rounding(result, model_.precision); is_all_rounding(result, level)) {
    return 2 * level;
  }
  const Unit unit = unit_named(result.unit);
  double size = 0.01 * natural_size(unit.powers) / static_cast<double>(unit.size);
  for (const GatheredResult& other : results_) {
    const bool fellow =
        other.diagnostic == result.diagnostic && other.unit == result.unit && !other.unit.empty();
    for (std::size_t k = 0; (fellow || &other == &result) && k < other.items.size(); ++k) {
      for (const double value : other.items[k]) {
        size = std::fmax(size, std::abs(value));
      }
    }
  }
  return (model_.precision == Precision::single ? 2e-6 : 1e-11) * size;
}

double Yardstick::series_size(const GatheredResult& result) const {
  const std::vector<SeriesCourse>& courses = courses_.at(result.diagnostic);
  // A last value is wherever the swing then was. One that has died away has no size of its own.
  const auto size_of = [](const SeriesCourse& course, double share) {
    return std::max(share * course.swing(), 1e-4 * course.peak);
  };
  double named = -1;
  double alike = 0;
  for (const SeriesCourse& course : courses) {
    if (course.unit != result.unit) {
      continue;
    }
    if (result.quantity == course.name) {
      // With a result for each cycle, it is no last value but the last cycle's mean.
      return size_of(course, sibling(result, course.name, course.name + "_cycles") ? 0.1 : 1);
    }
    if (result.quantity.starts_with(course.name + "_")) {
      named = std::max(named, size_of(course, 0.1));
    }
    alike = std::max(alike, course.unit.empty() ? 0 : size_of(course, 0.1));
  }
  return named < 0 ? alike : named;
}

double Yardstick::size(const GatheredResult& result) const {
  double size = std::max(result.largest(own_), series_size(result));
  const auto at_least = [&](double share, const char* word, const char* other) {
    if (const GatheredResult* kin = sibling(result, word, other); kin && kin->unit == result.unit) {
      size = std::max(size, share * kin->largest(own_));
    }
  };
  at_least(0.1, "mean", "amplitude");
  at_least(1, "lowest", "amplitude");
  at_least(1, "highest", "amplitude");
  at_least(0.05, "amplitude", "mean");
  at_least(0.05, "lost_volume", "entered");
  at_least(0.05, "lost_volume_cycles", "entered");
  if (result.quantity == "deformation") {
    size = std::max(size, 0.05);
  }
  // What a whole has lost is near zero in a sound run, so it is measured against that whole.
  if (result.unit == "%" &&
      (result.quantity.starts_with("change") || result.quantity.starts_with("lost_"))) {
    size = std::max(size, 5.0);
  }
  for (const auto& [first, second] : components) {
    at_least(1e-3, first, second);
    at_least(1e-3, second, first);
  }
  return result.unit == "rad" ? std::max(size, 0.01) : size;
}

}  // namespace chyle
