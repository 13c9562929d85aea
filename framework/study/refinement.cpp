#include "study/refinement.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <chyle/setup.hpp>
#include <set>

#include "config/quantity.hpp"
#include "config/toml_writer.hpp"
#include "config/tree.hpp"
#include "study/plan.hpp"
#include "study/section.hpp"
#include "study/step_settings.hpp"
#include "study/unrefined_parts.hpp"

namespace chyle {
namespace {

using Assignments = std::vector<Assignment>;

constexpr int most_levels = 8;  // each costs about eight times the last

bool is_close(double a, double b) { return std::abs(a - b) <= 1e-9 * std::abs(b); }

/// The box and its cells, as a config that may not be wired has them.
struct Box {
  Vector size = Vector::Zero();
  Vector cells = Vector::Zero();

  explicit Box(const Config& config) {
    if (config.tree.count("domain") == 0) {
      return;
    }
    tables::Domain domain;
    Schema schema;
    domain.declare(schema);
    read_settings(schema, config.tree.get_child("domain"), "domain", notation(), nullptr);
    size = domain.size;
    cells = domain.spacing > 0 ? Vector(size / domain.spacing) : domain.cells;
  }
};

/// A parameter that says how fine the grid is, and nothing else.
struct GridParameter {
  enum class Form : std::uint8_t { count, spacing, exponent };

  Parameter parameter;
  Form form;

  [[nodiscard]] Assignment at(double factor) const {
    const double value = form == Form::count     ? parameter.value / factor
                         : form == Form::spacing ? parameter.value * factor
                                                 : parameter.value - std::log2(factor);
    return assign(parameter.name, number_value(value, parameter.unit));
  }
};

/// Makes the assignments that put a config on another grid.
class Refiner {
public:
  Refiner(const Study& study, const Config& config, const Experiment& own, const Catalog& catalog)
      : study_(study), config_(config), own_(own), catalog_(catalog), box_(config) {
    if (has_grid()) {
      find_grid_parameters();
    }
  }

  [[nodiscard]] Assignments at(double factor) const {
    if (factor == 1) {
      return {};
    }
    Assignments assignments = has_grid() ? grid_at(factor) : Assignments{};
    const Config gridded = load_run(study_, assignments);
    // What the config itself derives from its grid follows its author's rule, and not ours.
    const auto scale = [&](const std::string& key, double own, double by, const std::string& unit) {
      if (text_at(gridded, key) == text_at(config_, key)) {
        assignments.push_back(scaled(config_, key, own, by, unit));
      }
    };
    scale_steps([&](const std::string& key, double own) { scale(key, own, factor, "s"); });
    // A step's error goes as its cube, and a tolerance is in cells or relative.
    const Type& stepper = catalog_.find(Kind::stepper, own_.time.type, {}).type;
    for_each_tolerance(config_, stepper, [&](const std::string& key, double own, double highest) {
      scale(key, own, std::min(std::pow(factor, has_grid() ? 2 : 3), highest / own), "");
    });
    return assignments;
  }

private:
  [[nodiscard]] bool has_grid() const { return !own_.model->grid.empty(); }

  [[nodiscard]] Assignments grid_at(double factor) const {
    Assignments assignments;
    for (const GridParameter& parameter : parameters_) {
      assignments.push_back(parameter.at(factor));
    }
    if (!assignments.empty()) {
      return assignments;
    }
    if (const auto spacing = config_.tree.get_child_optional("domain.spacing")) {
      return {scaled(config_, "domain.spacing", notation().quantity(spacing->data(), "m"), factor,
                     "m")};
    }
    const Vector cells = box_.cells / factor;
    Value::List counts;
    for (const double count : cells) {
      counts.push_back(number_value(count, ""));
    }
    return {assign("domain.cells", {counts})};
  }

  /// How many times as many cells some parameters give along each axis, for a spacing of `factor`
  /// times the own. Zero if they change the box too.
  [[nodiscard]] Vector gain(const std::vector<GridParameter>& parameters, double factor) const {
    Assignments assignments;
    for (const GridParameter& parameter : parameters) {
      assignments.push_back(parameter.at(factor));
    }
    try {
      const Box box(load_run(study_, assignments));
      return box.size.isApprox(box_.size, 1e-9) ? Vector(box.cells.cwiseQuotient(box_.cells))
                                                : Vector::Zero();
    } catch (const InputError&) {
      return Vector::Zero();
    }
  }

  [[nodiscard]] bool refines(const std::vector<GridParameter>& parameters) const {
    return gain(parameters, 0.5).isApprox(Vector::Constant(2), 1e-9) &&
           gain(parameters, 0.25).isApprox(Vector::Constant(4), 1e-9);
  }

  /// A length that the spacing is only a share of, as in "${radius / 10}", belongs to the model.
  [[nodiscard]] bool is_the_spacing(const Parameter& parameter) const {
    const auto typed = config_.tree.get_child_optional("domain.spacing");
    const auto quantity = typed ? split_quantity(plain_text(typed->data())) : std::nullopt;
    const double metres = parameter.value * notation().size_of(parameter.unit);
    const Vector spacing = box_.size.cwiseQuotient(box_.cells);
    return std::ranges::any_of(spacing, [&](double side) { return is_close(metres, side); }) ||
           (quantity && is_close(parameter.value, quantity->number));
  }

  /// One parameter if one will do, or else several, each for its own directions.
  void find_grid_parameters() {
    using Form = GridParameter::Form;
    std::vector<Parameter> candidates = config_.parameters;
    // A parameter that derives from another comes last, since setting it would cut that tie.
    std::ranges::stable_sort(candidates, {}, [&](const Parameter& parameter) {
      const bool derived =
          toml_inline(config_.written.get_child("parameters." + parameter.name)).find("${") !=
          std::string::npos;
      return derived ? 2 : parameter.name == "cells" ? 0 : 1;
    });
    std::vector<GridParameter> partial;
    Vector covered = Vector::Ones();
    for (const Parameter& parameter : candidates) {
      for (const Form form : {Form::count, Form::spacing, Form::exponent}) {
        if (form == Form::spacing ? !is_the_spacing(parameter) : !parameter.unit.empty()) {
          continue;
        }
        const GridParameter trial{parameter, form};
        const Vector doubled = gain({trial}, 0.5);
        if (is_close(doubled.minCoeff(), 2) && refines({trial})) {
          parameters_ = {trial};
          return;
        }
        if (is_close(doubled.maxCoeff(), 2) && is_close(doubled.minCoeff(), 1) &&
            is_close(covered.cwiseProduct(doubled).maxCoeff(), 2)) {
          covered = covered.cwiseProduct(doubled);
          partial.push_back(trial);
        }
      }
    }
    if (partial.size() > 1 && refines(partial)) {
      parameters_ = partial;
    }
  }

  /// Calls `scale(key, seconds)` for each time that sets the step or lags behind it.
  void scale_steps(const std::function<void(const std::string&, double)>& scale) const {
    const tables::Time& time = own_.time;
    const bool automatic = std::isnan(time.step);
    const double step = automatic ? time.max_step : time.step;
    if (std::isfinite(step)) {
      scale(automatic ? "time.max_step" : "time.step", step);
    }
    // Steps land on samples, so samples that come as often as steps must follow the grid too. An
    // explicit stepper's automatic step is at most an eighth of the time between them.
    const bool explicit_stepper = !own_.model->only(Kind::stepper).as<Stepper>().error();
    const double steps_a_sample = automatic && explicit_stepper ? 8 : 1;
    const auto sampling = [&](const std::string& key, double every) {
      if (every / steps_a_sample < 1.999 * step && every < 2 * shortest_sampling()) {
        scale(key, every);
      }
    };
    if (automatic || !text_at(config_, "output.every").empty()) {
      sampling("output.every", own_.output.every);
    }
    for (const auto& [member, every] : own_.diagnostics) {
      if (!text_at(config_, member->key + ".every").empty()) {
        sampling(member->key + ".every", every);
      }
    }
    for_each_lag(config_, own_, scale);
  }

  [[nodiscard]] double shortest_sampling() const {
    double shortest = own_.output.every;
    for (const auto& diagnostic : own_.diagnostics) {
      shortest = std::min(shortest, diagnostic.every);
    }
    return shortest;
  }

  const Study& study_;
  const Config& config_;
  const Experiment& own_;
  const Catalog& catalog_;
  Box box_;
  std::vector<GridParameter> parameters_;
};

}  // namespace

std::string GridLevel::name() const {
  return cells[0] == 0 ? fmt::format("step x{:g}", factor)
                       : fmt::format("{}", fmt::join(cells, "x"));
}

Refinement refine(const Study& study, const LevelRequest& request, ConfigChecker& checker,
                  StudyListener& listener) {
  if (request.levels < 3 || request.levels > most_levels) {
    throw InputError(
        fmt::format("--levels must be from 3 to {}: an order takes three grids.", most_levels));
  }
  int coarser = request.coarser.value_or(1);
  if (coarser < 0 || coarser >= request.levels) {
    throw InputError(
        fmt::format("--coarser must be from 0 to {}, since one of the {} grids is the "
                    "config's own.",
                    request.levels - 1, request.levels));
  }
  const Config config = load_run(study, {});
  const Experiment own = checker.wire(config);
  const Refiner refiner(study, config, own, checker.catalog(config));
  const Grid& grid = own.model->grid;
  Refinement refinement{.config = config, .title = own.top.title, .scales = ModelScales(own)};

  std::vector<Traits> traits;
  while (std::ssize(refinement.levels) < request.levels) {
    const double factor = std::exp2(coarser - std::ssize(refinement.levels));
    try {
      Assignments assignments = refiner.at(factor);
      const Experiment experiment = checker.wire(load_run(study, assignments));
      const Grid& made = experiment.model->grid;
      traits.emplace_back(experiment);
      Index cells = made.shape();
      for (const int axis : axes) {
        cells[axis] *= made.mirrors(axis) ? 2 : 1;
      }
      refinement.levels.push_back(
          {factor, cells, made.empty() ? 0 : made.x.spacing, std::move(assignments)});
    } catch (const InputError& error) {
      const std::string fault =
          fmt::format("The config cannot run at {:g} times its spacing:\n{}", factor, error.what());
      if (factor < 1 || request.coarser) {
        throw InputError(fault + "\nNothing was run. --levels and --coarser choose the grids.");
      }
      listener.note(fault + "\nSo its own grid is the coarsest, and the others are finer.");
      coarser = 0;
    }
  }
  refinement.own = coarser;
  refinement.warnings = unrefined_parts(config, traits[traits.size() - 2], traits.back(),
                                        grid.empty() ? "" : grid.in_words(4 * grid.x.spacing));
  checker.accept(config, refinement.warnings);
  return refinement;
}

}  // namespace chyle
