#include "inputs/inputs.hpp"

#include <fmt/format.h>

#include <boost/property_tree/ptree.hpp>
#include <set>

namespace chyle {
namespace {

bool comes_from(const Value& value, const Origin& origin) {
  if (const auto* list = std::get_if<Value::List>(&value.data)) {
    return std::ranges::any_of(*list, [&](const Value& item) { return comes_from(item, origin); });
  }
  return std::holds_alternative<std::string>(value.data) && value.origin.place() == origin.place();
}

/// The key of the text that was written at `origin`, or else nothing.
std::string key_of(const SettingsTree& table, const Origin& origin) {
  for (const auto& [name, child] : table) {
    if (comes_from(child.data(), origin)) {
      return name;
    }
    if (const std::string rest = key_of(child, origin); !rest.empty()) {
      return fmt::format("{}.{}", name, rest);
    }
  }
  return {};
}

/// Where formulas of the place are watched: on the box's sides, within it, and on its structures.
Places watched_places(const Model& model) {
  const Grid& grid = model.grid;
  Places places;
  constexpr std::array<std::array<double, 4>, 3> shares{
      {{0, 0.309, 0.565, 1}, {0, 0.441, 0.786, 1}, {0, 0.372, 0.683, 1}}};
  IndexBlock lattice;
  lattice.end.fill(4);
  lattice.for_each([&](const Index& node) {
    const Vector share =
        Vector::NullaryExpr([&](Eigen::Index axis) { return shares[axis][node[axis]]; });
    places.emplace_back(grid.corner() + share.cwiseProduct(grid.size()));
  });
  const int most = std::min(model.points.size(), 8);
  for (int n = 0; n < most; ++n) {
    places.push_back(model.points.start((2 * n + 1) * (model.points.size() - 1) / (2 * most)));
  }
  return places;
}

std::set<std::string> variables_in(const TimeFormula& formula, const Syntax& part) {
  std::set<std::string> names;
  for_each_node(part, [&](const Syntax& node) {
    if (node.form == Syntax::Form::variable && node.index < formula.variables.size()) {
      names.insert(node.text);
    }
  });
  return names;
}

/// Whether it is more than arithmetic, and so may rise and fall.
bool has_features(const Syntax& part) {
  using Form = Syntax::Form;
  bool found = false;
  for_each_node(part, [&](const Syntax& node) {
    found |= node.form == Form::call || node.form == Form::look_up || node.form == Form::comparison;
  });
  return found;
}

}  // namespace

void Inputs::attach_to(Experiment& experiment, const SettingsTree& config) {
  Model& model = *experiment.model;
  interval_ = std::ranges::min(experiment.intervals());
  const Places places = watched_places(model);
  for (const TimeFormula& formula : formulas_) {
    const std::string key = key_of(config, formula.origin);
    if (!key.starts_with("diagnostic.")) {  // a gauge drives nothing
      add_formula(formula, key.empty() ? formula.origin.place() : key, places);
    }
  }
  for (const Member* schedule : model.all(Kind::schedule)) {
    add_schedule(model, *schedule, experiment.time.end);
  }
  if (inputs_.empty()) {
    return;
  }
  if (!std::isnan(experiment.time.step)) {
    experiment.followed_steps = [this, &model](double step, int count) {
      warn_of_missed(model.state, step, count);
      return count;
    };
    return;
  }
  // An explicit stepper may be of first order, and nothing else bounds its error.
  const bool implicit = model.only(Kind::stepper).as<Stepper>().error().has_value();
  const Fidelity fidelity{implicit ? 0.06 : 0.01, 0.01, 128, interval_ / 64};
  experiment.followed_steps = [this, &model, fidelity](double step, int count) {
    if (step < 1e-6 * interval_) {  // noise is never followed, and must not halt the run
      warn_of_missed(model.state, step, count);
      return count;
    }
    for (Input& input : inputs_) {
      count = count == 0 ? 0 : input.followed_steps(model.state.time, step, count, fidelity);
    }
    return count;
  };
}

void Inputs::add_formula(const TimeFormula& formula, const std::string& key, const Places& places) {
  const auto add = [&](const Syntax& part, const Places& at) {
    const auto read = [enclosure = enclosure_of(formula, part), at](Bounds time, auto& bounds) {
      for (int n = 0; const Vector& place : at) {
        const auto [low, high] = enclosure(place, time);
        bounds(0, n) = low;
        bounds(1, n++) = high;
      }
    };
    inputs_.emplace_back(key, static_cast<int>(at.size()), read, interval_);
  };
  // What reads the time alone is watched by itself. It may act between the watched places, or
  // beside a variable that cannot be foreseen.
  const std::function<void(const Syntax&)> add_parts = [&](const Syntax& part) {
    if (variables_in(formula, part) != std::set<std::string>{"t"}) {
      std::ranges::for_each(part.parts, add_parts);
    } else if (has_features(part) || &part == &formula.syntax) {
      add(part, {Vector::Zero()});
    }
  };
  add_parts(formula.syntax);
  const std::set<std::string> used = variables_in(formula, formula.syntax);
  const std::vector<std::string> known = place_variables(true);
  if (used.size() > 1 && std::ranges::includes(std::set(known.begin(), known.end()), used)) {
    add(formula.syntax, places);
  }
}

/// A schedule is code, which gives no bounds, so it is sampled. Its activity is of the order of 1.
void Inputs::add_schedule(Model& model, const Member& member, double end) {
  const auto& schedule = member.as<Schedule>();
  std::size_t units = 1;
  for (const Member* law : model.all(Kind::force)) {
    units = std::max(units, law->as<ForceLaw>().driven_by(schedule).size());
  }
  const double spacing = schedule.period() > 0 ? schedule.period() / 1024 : interval_ / 64;
  const auto read = [&schedule, spacing, end, values = std::vector<double>(units)](
                        Bounds time, Eigen::Array2Xd& bounds) mutable {
    const int gaps = static_cast<int>(std::min(std::ceil(time.width() / spacing), 4096.0));
    for (int n = 0; n <= gaps; ++n) {
      schedule.activity(std::min(time.low + time.width() * n / std::max(gaps, 1), end), values);
      for (int unit = 0; const double value : values) {
        bounds(0, unit) = n == 0 ? value : std::min(bounds(0, unit), value);
        bounds(1, unit) = n == 0 ? value : std::max(bounds(1, unit), value);
        ++unit;
      }
    }
  };
  inputs_.emplace_back(member.key, static_cast<int>(units), read, interval_, 1.0);
}

void Inputs::warn_of_missed(State& state, double step, int count) {
  const Fidelity barely{0.25, 0.05, 16, INFINITY};  // a sine has about 13 steps
  for (Input& input : inputs_) {
    if (state.has_warned("missed_input", input.key())) {
      continue;
    }
    if (const int steps = input.followed_steps(state.time, step, count, barely); steps < count) {
      state.warn({"missed_input", input.key(),
                  fmt::format("{} changes too fast for steps of {:.3g} s, near t = {:.6g} s.",
                              input.key(), step, state.time + steps * step),
                  R"(Use a shorter step or time.step = "auto", or smooth the input.)"});
    }
  }
}

}  // namespace chyle
