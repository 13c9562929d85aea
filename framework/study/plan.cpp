#include "study/plan.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <chyle/text.hpp>
#include <set>

#include "config/annotation.hpp"
#include "config/toml_reader.hpp"
#include "config/toml_writer.hpp"
#include "config/tree.hpp"
#include "store/fingerprint.hpp"
#include "store/run_folder.hpp"
#include "study/section.hpp"

namespace chyle {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t digest_length = 12;
constexpr std::size_t longest_name = 180;  // file systems allow 255 bytes

/// Where a config says that an assignment's value came from.
std::string flag_of(const Assignment& assignment) { return "--set " + excerpt(assignment.key); }

/// One combination: a choice on each factor of a grid.
class Combination {
public:
  Combination(const Study& study, const StudyGrid& grid, std::size_t place)
      : study_(study), grid_(grid), choices_(grid.size()) {
    for (std::size_t a = grid.size(); a-- > 0; place /= grid[a].choices.size()) {
      choices_[a] = &grid[a].choices[place % grid[a].choices.size()];
    }
    for (const Choice* choice : choices_) {
      assignments_.insert(assignments_.end(), choice->assignments.begin(),
                          choice->assignments.end());
    }
  }

  [[nodiscard]] Config load() const { return load_run(study_, assignments_); }

  /// The same fault, at its place in the study rather than at a flag, and with the run named.
  [[nodiscard]] InputError located(const InputError& error) const {
    std::string message = error.what();
    for (const auto* assignments : {&assignments_, &study_.fixed}) {
      for (const Assignment& assignment : *assignments) {
        if (const auto flag = flag_of(assignment); message.starts_with(flag + ":")) {
          message.replace(0, flag.size(), assignment.value.data().origin.place());
        }
      }
    }
    std::vector<std::string> values;
    for (std::size_t a = 0; a < grid_.size(); ++a) {
      values.push_back(grid_[a].name + " = " +
                       (grid_[a].cases ? choices_[a]->name
                                       : excerpt(toml_inline(choices_[a]->assignments[0].value))));
    }
    return InputError{values.empty()
                          ? message
                          : fmt::format("{}\nThat is in the run with {}. Nothing was run.", message,
                                        fmt::join(values, ", "))};
  }

  /// As the config has it, so a parameter is in its own unit however it was typed.
  [[nodiscard]] std::string value_of(const Varied& varied, const Config& config) const {
    if (varied.cases) {
      return choices_[std::ranges::find(grid_, varied.name, &Factor::name) - grid_.begin()]->name;
    }
    for (const auto& [name, value, unit] : config.parameters) {
      if (varied.name == name || varied.name == "parameters." + name) {
        return fmt::format("{}{}{}", value, unit.empty() ? "" : " ", unit);
      }
    }
    const std::string prefix = varied.name.starts_with("parameters.") ? "" : "parameters.";
    if (const auto formula = config.written.get_child_optional(prefix + varied.name)) {
      return plain_text(formula->data());
    }
    const auto node = config.tree.get_child_optional(varied.name);
    if (node && node->data().annotation && node->data().annotation->outcome) {
      return fmt::format("{}", node->data().annotation->outcome->si);  // a ${...} with a dimension
    }
    return !node ? "" : is_table(*node) ? toml_inline(*node) : plain_text(node->data());
  }

private:
  const Study& study_;
  const StudyGrid& grid_;
  std::vector<const Choice*> choices_;
  std::vector<Assignment> assignments_;
};

std::string end_of(const Config& config) {
  const auto end = config.tree.get_child_optional("time.end");
  return end ? toml_inline(*end) : "";
}

/// An input file counts by its contents, so a study can be moved or run from anywhere.
std::string settings_of(Config config, const InputFiles& files) {
  for (const auto& [key, path] : files) {
    if (!names_script(key)) {
      config.tree.get_child(key).data().data = std::string();
    }
  }
  // A ${...} with a dimension stands as its plain number, which 1 cP and 1 P have in common.
  std::string sizes;
  for_each_value(config.tree, [&](const Value& value) {
    if (value.origin.file.starts_with("--set") && value.annotation && value.annotation->outcome) {
      const Evaluation& outcome = *value.annotation->outcome;
      sizes += outcome.si == outcome.plain ? "" : fmt::format(" {}", outcome.si);
    }
  });
  return fingerprint(config.tree, files) + end_of(config) + sizes;
}

std::string digest_of(const Config& config, const std::string& settings) {
  std::set<std::string> parameters;
  for (const auto& [name, value, unit] : config.parameters) {
    parameters.insert(fmt::format("\n{} = {} {}", name, value, unit));
  }
  return checksum(fmt::format("{}{}", settings, fmt::join(parameters, "")))
      .substr(0, digest_length);
}

std::vector<Varied> varied_in(const Study& study) {
  std::vector<Varied> all;
  const auto add = [&](const Varied& varied) {
    if (std::ranges::find(all, varied.name, &Varied::name) == all.end()) {
      all.push_back(varied);
    }
  };
  for (const StudyGrid& grid : study.grids) {
    for (const Factor& factor : grid) {
      add({factor.name, factor.cases});
      for (const Choice& choice : factor.choices) {
        for (const Assignment& assignment : choice.assignments) {
          add({assignment.key, false, factor.name});
        }
      }
    }
  }
  return all;
}

/// Such as "aapd=6.5Pa,lag=-0.258s,", in characters that no shell or file system minds.
std::string name_of(const PlannedRun& run, const std::vector<Varied>& varied) {
  const auto safe = [](const std::string& text) {
    std::string word;
    for (const char c : text) {
      const bool plain = std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '.' || c == '-';
      if (plain || (c != ' ' && !word.ends_with('_'))) {
        word += plain ? c : '_';
      }
    }
    return word;
  };
  std::string name;
  for (std::size_t c = 0; c < varied.size(); ++c) {
    if (varied[c].set_by.empty() && !run.values[c].empty()) {
      name += safe(varied[c].name) + "=" + safe(run.values[c]) + ",";
    }
  }
  name.erase(0, name.find_first_not_of(".-"));
  return name.size() > longest_name ? name.substr(0, longest_name) + "," : name;
}

/// Whether `chyle resume --set time.end=...` has made another run of it.
bool was_extended(const fs::path& folder, const Combination& combination) {
  try {
    return end_of(load_config(folder / "config.toml")) != end_of(combination.load());
  } catch (const InputError&) {
    return false;  // it has no config yet, or its resume will say what is wrong
  }
}

/// Whether some runs differ in one varied value alone, and all such runs have the same settings.
bool has_no_effect(const Plan& plan, std::size_t c) {
  std::map<std::vector<std::string>, std::string> settings;  // by the other values
  for (const PlannedRun& run : plan.runs) {
    std::vector<std::string> others = run.values;
    for (std::size_t k = 0; k < others.size(); ++k) {
      if (k == c || plan.varied[k].set_by == plan.varied[c].name) {
        others[k].clear();
      }
    }
    if (settings.try_emplace(others, run.settings).first->second != run.settings) {
      return false;
    }
  }
  return settings.size() < plan.runs.size();
}

}  // namespace

std::string describe_run(const Plan& plan, const PlannedRun& run) {
  std::vector<std::string> values;
  for (std::size_t c = 0; c < plan.varied.size(); ++c) {
    if (plan.varied[c].set_by.empty() && !run.values[c].empty()) {
      values.push_back(plan.varied[c].name + " = " + excerpt(run.values[c]));
    }
  }
  return fmt::format("{}", fmt::join(values, ", "));
}

Config load_run(const Study& study, const std::vector<Assignment>& more) {
  std::vector<std::string> overrides{"output.fields=false"};
  std::set<std::string> from_file;
  for (const auto* assignments : {&study.fixed, &more}) {
    for (const Assignment& assignment : *assignments) {
      overrides.push_back(assignment.key + "=" + toml_inline(assignment.value));
      if (!assignment.is_flag()) {
        from_file.insert(flag_of(assignment));
      }
    }
  }
  // A relative path in a study starts from the study's folder.
  return load_config(study.config, overrides, [&](Value& value) {
    if (from_file.contains(value.origin.file)) {
      value.folder = folder_of(study.file).string();
    }
  });
}

Plan plan_study(const Study& study, ConfigChecker& checker,
                const std::function<void(std::size_t, std::size_t)>& checked) {
  static_cast<void>(load_config(study.config));  // a fault of its own is in no run in particular
  Plan plan{varied_in(study)};
  std::vector<PlannedRun> all;
  for (const StudyGrid& grid : study.grids) {
    std::size_t size = 1;
    for (const Factor& factor : grid) {
      size *= factor.choices.size();
    }
    for (std::size_t place = 0; place < size; ++place) {
      all.push_back({&grid, place});
    }
  }
  std::set<std::vector<std::string>> seen;  // grids may overlap
  std::set<std::string> diagnostics;
  std::set<std::pair<std::string, std::string>> kinds;  // of warnings
  std::shared_ptr<const Acceptances> acceptances;
  for (std::size_t i = 0; i < all.size(); ++i) {
    PlannedRun& run = all[i];
    const Combination combination(study, *run.grid, run.place);
    try {
      const Config config = combination.load();
      const auto [files, warnings] = checker.check(config);
      const std::string settings = settings_of(config, files);
      run.digest = digest_of(config, settings);
      run.settings = checksum(settings);
      if (const Acceptances own(config); !acceptances || own != *acceptances) {
        acceptances = std::make_shared<const Acceptances>(own);
      }
      run.acceptances = acceptances;
      for (const Varied& varied : plan.varied) {
        run.values.push_back(combination.value_of(varied, config));
      }
      for (const StudyWarning& warning : warnings) {
        if (kinds.emplace(warning.code, warning.place).second) {
          plan.early_warnings.emplace_back(describe_run(plan, run), warning);
        }
      }
      if (const auto tables = config.tree.get_child_optional("diagnostic")) {
        std::ranges::for_each(*tables, [&](const auto& entry) { diagnostics.insert(entry.first); });
      }
    } catch (const InputError& error) {
      throw combination.located(error);
    }
    if (seen.insert(run.values).second) {
      plan.runs.push_back(std::move(run));
    }
    checked(i + 1, all.size());
  }
  plan.diagnostics.assign(diagnostics.begin(), diagnostics.end());
  for (std::size_t c = 0; c < plan.varied.size(); ++c) {
    const Varied& varied = plan.varied[c];
    const bool told = kinds.contains({"unread_parameter", varied.name});
    if (varied.set_by.empty() && !told && has_no_effect(plan, c)) {
      plan.warnings.push_back(
          {"no_effect",
           varied.name,
           fmt::format(
               "The study varies {0}, but that changes no setting of the config, so the runs "
               "that differ in {0} give equal results. Have a setting read it, or vary "
               "that setting's key.",
               varied.name),
           {}});
    }
  }
  checker.accept(Combination(study, *plan.runs[0].grid, plan.runs[0].place).load(), plan.warnings);
  return plan;
}

void assign_folders(Plan& plan, const Study& study, const StudyFolder& folder) {
  std::map<std::string, std::set<std::string>> existing;  // by digest
  for (const fs::path& parent : {folder.path, folder.queued("")}) {
    std::error_code absent;
    for (const auto& entry : fs::directory_iterator(parent, absent)) {
      if (const std::string name = entry.path().filename(); entry.is_directory()) {
        existing[name.substr(name.rfind(',') + 1)].insert(name);
      }
    }
  }
  for (PlannedRun& run : plan.runs) {
    auto& names = existing[run.digest];
    const auto found = std::ranges::find_if(names, [&](const std::string& name) {
      return !was_extended(folder.run(name), {study, *run.grid, run.place});
    });
    if (found != names.end()) {
      run.folder = *found;
      continue;
    }
    const std::string name = name_of(run, plan.varied);
    run.folder = name + run.digest;
    for (int copy = 2; !names.insert(run.folder).second; ++copy) {
      run.folder = fmt::format("{}{},{}", name, copy, run.digest);
    }
  }
}

void enqueue(const PlannedRun& run, const Study& study, ConfigChecker& checker,
             const StudyFolder& folder) {
  if (fs::exists(folder.run(run.folder) / "config.toml")) {
    return;
  }
  Config config = Combination(study, *run.grid, run.place).load();
  InputFiles files;
  const auto is_as_planned = [&] {
    return digest_of(config, settings_of(config, files)) == run.digest;
  };
  if (!is_as_planned()) {  // only a config with input files needs wiring
    files = checker.wire(config).files;
  }
  if (!is_as_planned()) {
    throw InputError({study.config.string()}, "it changed while the study was being checked.");
  }
  // A task that Slurm lost sight of may start at any moment, so a queued config is never absent.
  const fs::path place = folder.queued(run.folder);
  const auto queued =
      fs::exists(place / "config.toml") ? RunFolder::open(place) : RunFolder::create(place);
  queued.adopt(files, config);
  queued.pinned().naming([&] { replace_file(queued.config(), resolved_text(config)); });
}

}  // namespace chyle
