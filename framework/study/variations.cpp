#include "study/variations.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "config/tree.hpp"
#include "kernel/simulation.hpp"
#include "study/plan.hpp"
#include "study/step_settings.hpp"

namespace chyle {
namespace {

using Changes = std::vector<Assignment>;

constexpr double usual_limit = 0.02;
constexpr double kernel_limit = 0.05;  // a kernel also sets how thick a wall seems

/// Rounded up, so that a step which divided an interval still takes as many to cross it.
Value seconds_value(double seconds, int digits) {
  const double last_place = std::pow(10, std::floor(std::log10(seconds)) + 1 - digits);
  const double rounded = std::ceil(seconds / last_place - 1e-9) * last_place;
  return {fmt::format("{:.{}g} s", rounded, digits)};
}

class Varier {
public:
  Varier(const Study& study, const Config& config, const Experiment& own,
         const nlohmann::ordered_json& summary, ConfigChecker& checker)
      : study_(study),
        config_(config),
        own_(own),
        checker_(checker),
        end_(summary.value("time", own.time.end)),
        steps_(std::max(summary.value("steps", 1.0), 1.0)) {}

  Variations plan() {
    hold_samples_and_end();
    vary_stepper();
    add({"half_step", "half the step", usual_limit, {halved_step()}});
    vary_kernel();
    if (own_.model->grid.precision == Precision::single) {
      add({"double_precision",
           "double precision",
           usual_limit,
           {{assign("fluid.precision", {std::string("double")})}}});
    } else {
      leave_out("double_precision", "The config is in double precision already.");
    }
    add({"output_times", "other output times", usual_limit, {moved_outputs()}});
    return std::move(plan_);
  }

private:
  void leave_out(const std::string& name, const std::string& reason) {
    plan_.left_out.emplace_back(name, reason);
  }

  [[nodiscard]] Config load(const Changes& changes) const {
    Changes all = plan_.held;
    all.insert(all.end(), changes.begin(), changes.end());
    return load_run(study_, all);
  }

  /// Drops the first ways, if the config refuses them.
  void add(Variation variation) {
    std::string refusal;
    for (; !variation.ways.empty(); variation.ways.erase(variation.ways.begin())) {
      try {
        static_cast<void>(checker_.wire(load(variation.changes())));
        plan_.made.push_back(std::move(variation));
        return;
      } catch (const InputError& error) {
        refusal = error.what();
      }
    }
    leave_out(variation.name, "The config cannot run so. " + refusal);
  }

  [[nodiscard]] double mean_step() const { return end_ / steps_; }

  [[nodiscard]] const Type& type_of(Kind kind, const std::string& name) const {
    return checker_.catalog(config_).find(kind, name, {}).type;
  }

  [[nodiscard]] std::string type_at(const std::string& key, const std::string& usual) const {
    const auto node = config_.tree.get_child_optional(key + ".type");
    return node ? std::get<std::string>(node->data().data) : usual;
  }

  /// The default interval follows the step and the end, and a diagnostic may move the end.
  void hold_samples_and_end() {
    if (text_at(config_, "output.every").empty()) {
      plan_.held.push_back(assign("output.every", number_value(own_.output.every, "s")));
    }
    if (end_ < own_.time.end) {
      plan_.held.push_back(assign("time.end", number_value(end_, "s")));
    }
    for (const auto& [member, every] : own_.diagnostics) {
      const Member& diagnostic = *member;
      type_of(Kind::diagnostic, type_at(diagnostic.key, "")).describe([&](const Schema& schema) {
        for (const Setting& setting : schema.settings()) {
          if (diagnostic.output.may_stop && setting.name == "stop" &&
              std::holds_alternative<bool*>(setting.target)) {
            plan_.held.push_back(assign(diagnostic.key + ".stop", {false}));
          }
        }
      });
    }
  }

  /// Gives a table another type, and drops the keys that were the old type's.
  template <class Shared>
  [[nodiscard]] Changes retyped(const std::string& table, const std::string& type) const {
    Shared shared;
    Schema schema;
    shared.declare(schema);
    Changes changes{assign(table + ".type", {type})};
    for (const std::string& key : keys_of(child(config_.tree, table))) {
      if (std::ranges::count(schema.settings(), key, &Setting::name) == 0) {
        changes.push_back(assign(table + "." + key, {false}));
      }
    }
    return changes;
  }

  /// With steps no longer than `longest`, and as much shorter as that stepper needs.
  [[nodiscard]] Changes with_stepper(const std::string& type, double longest) const {
    Changes changes = retyped<tables::Time>("time", type);
    if (!std::isnan(own_.time.step)) {
      changes.push_back(assign("time.step", {std::string("auto")}));
    }
    changes.push_back(assign("time.max_step", seconds_value(longest, 3)));
    if (type == "bdf2") {
      // Over steps as short as an explicit stepper's, the usual iteration's error is a large force.
      const bool single = own_.model->grid.precision == Precision::single;
      changes.push_back(assign("time.iteration_tolerance", number_value(single ? 1e-3 : 1e-5, "")));
    }
    return changes;
  }

  /// Whether midpoint keeps to steps of `least` seconds or more, for a few hundred of them.
  [[nodiscard]] bool midpoint_keeps_to(double least) const {
    constexpr int most_stretches = 64;
    constexpr int most_rollbacks = 8;
    constexpr int enough_steps = 384;
    Config trial = load(with_stepper("midpoint", 2 * least));
    trial.tree.erase("diagnostic");
    trial.tree.put_child("output.every", SettingsTree(number_value(end_, "s")));
    Experiment experiment = checker_.wire(trial);
    Simulation simulation(experiment, [](Member&) { return false; });
    try {
      for (int stretch = 0;
           stretch < most_stretches && simulation.steps() < enough_steps && !simulation.finished();
           ++stretch) {
        simulation.advance();
        if (simulation.rollbacks() > most_rollbacks && simulation.steps() == 0) {
          return false;
        }
      }
    } catch (const std::runtime_error&) {
      return false;
    }
    return experiment.model->state.time >= least * static_cast<double>(simulation.steps());
  }

  /// The other stepper is of second order, so that a difference is the config's error.
  void vary_stepper() {
    Variation variation{"stepper", "another stepper", usual_limit, {}};
    const std::string& own = own_.time.type;
    if (own_.model->grid.empty()) {
      leave_out(variation.name, "A config with no grid has one stepper.");
      return;
    }
    if (own != "bdf2") {
      variation.ways = {with_stepper("bdf2", mean_step()),
                        with_stepper(own == "midpoint" ? "euler" : "midpoint", mean_step())};
      add(std::move(variation));
      return;
    }
    // An explicit step costs a third of an implicit one. So this is ten runs, or about a second.
    const double work = static_cast<double>(own_.model->grid.cells()) +
                        20.0 * own_.model->points.size() + 1000;  // cells' worth in a step
    const double most_steps = std::max(30 * steps_, 1e8 / work);
    try {
      if (!midpoint_keeps_to(end_ / most_steps)) {
        leave_out(variation.name,
                  fmt::format("The model is too stiff for an explicit stepper: midpoint needs over "
                              "{:.0f} steps, where bdf2 took {:.0f}.",
                              most_steps, steps_));
        return;
      }
    } catch (const InputError&) {
      // add() meets the same refusal, and words it.
    }
    variation.ways = {with_stepper("midpoint", mean_step())};
    add(std::move(variation));
  }

  /// Half of what the run took, which outputs or stability may have kept far below the setting.
  [[nodiscard]] Changes halved_step() const {
    const double step = own_.time.step;
    Changes changes;
    if (std::isnan(step)) {
      changes.push_back(assign("time.max_step", seconds_value(mean_step() / 2, 3)));
      // The shorter steps are set by their error, which goes as the cube of their length.
      for_each_tolerance(config_, type_of(Kind::stepper, own_.time.type),
                         [&](const std::string& key, double own, double /*highest*/) {
                           changes.push_back(scaled(config_, key, own, 0.125, ""));
                         });
    } else {
      changes.push_back(mean_step() > 0.9 * step
                            ? scaled(config_, "time.step", step, 0.5, "s")
                            : assign("time.step", seconds_value(mean_step() / 2, 3)));
    }
    for_each_lag(config_, own_, [&](const std::string& key, double lag) {
      changes.push_back(scaled(config_, key, lag, 0.5, "s"));
    });
    return changes;
  }

  /// The other kernel lets nothing leak, so that a leak is the config's. A wider one is more
  /// stable.
  void vary_kernel() {
    const bool probed = std::ranges::any_of(own_.diagnostics, [&](const auto& diagnostic) {
      return type_at(diagnostic.member->key, "") == "probes";
    });
    if (own_.model->points.size() == 0 && own_.model->swarms.empty() && !probed) {
      leave_out("kernel", "No structure, tracer or probe uses a kernel.");
      return;
    }
    const std::string own = type_at("coupling", tables::Coupling().type);
    const auto spline = [&](int degree) {
      Changes changes = own == "composite_spline"
                            ? Changes{}
                            : retyped<tables::Coupling>("coupling", "composite_spline");
      changes.push_back(assign("coupling.degree", number_value(degree, "")));
      return changes;
    };
    Variation variation{"kernel", "another kernel", kernel_limit, {}};
    if (own == "composite_spline") {
      const auto typed = config_.tree.get_child_optional("coupling.degree");
      for (const int degree : {4, 5, 3}) {
        if (degree != (typed ? notation().quantity(typed->data(), "") : 3)) {
          variation.ways.push_back(spline(degree));
        }
      }
    } else {
      variation.ways = {spline(4), retyped<tables::Coupling>(
                                       "coupling", own == "peskin6" ? "peskin4" : "peskin6")};
    }
    add(std::move(variation));
  }

  [[nodiscard]] Changes moved_outputs() const {
    const auto moved = [&](const std::string& key, double every) {
      return assign(key, seconds_value(other_interval * std::min(every, end_), 7));
    };
    Changes changes{moved("output.every", own_.output.every)};
    for (const auto& [member, every] : own_.diagnostics) {
      if (!text_at(config_, member->key + ".every").empty()) {
        changes.push_back(moved(member->key + ".every", every));
      }
    }
    return changes;
  }

  const Study& study_;
  const Config& config_;
  const Experiment& own_;
  ConfigChecker& checker_;
  double end_;  ///< s: where the config's own run ended.
  double steps_;
  Variations plan_;
};

}  // namespace

Variations plan_variations(const Study& study, const Config& config, const Experiment& own,
                           const nlohmann::ordered_json& summary, ConfigChecker& checker) {
  return Varier(study, config, own, summary, checker).plan();
}

std::vector<Assignment> assignments_of(const Variation& variation,
                                       const std::vector<Assignment>& held, const Study& study,
                                       const Config& config) {
  if (variation.changes().empty()) {
    return {};
  }
  Changes all = held;
  all.insert(all.end(), variation.changes().begin(), variation.changes().end());
  // A parameter that only a replaced setting read is no fault of the config.
  const auto accepted = config.tree.get_child_optional("accept.unread_parameter");
  if (config.parameters.empty() || (accepted && accepted->empty())) {
    return all;
  }
  for (const Warning& warning : load_run(study, all).warnings) {
    if (warning.code == "unread_parameter" &&
        std::ranges::count(config.warnings, warning.place, &Warning::place) == 0) {
      all.push_back(assign("accept.unread_parameter." + warning.place,
                           {std::string("The second opinion replaces the setting that read it.")}));
    }
  }
  return all;
}

}  // namespace chyle
