#include "study/study.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <chyle/paths.hpp>
#include <chyle/text.hpp>
#include <map>

#include "config/override.hpp"
#include "config/toml_reader.hpp"
#include "study/range.hpp"
#include "study/requests.hpp"
#include "study/rows.hpp"
#include "study/section.hpp"

namespace chyle {
namespace {

/// A table that only holds the later parts of dotted keys.
bool is_branch(const SettingsTree& node) { return !node.empty() && !is_table_array(node); }

void add_assignments(const SettingsTree& table, const std::string& path,
                     std::vector<Assignment>& assignments) {
  for (const auto& [key, node] : table) {
    if (is_branch(node)) {
      add_assignments(node, path + key + ".", assignments);
    } else {
      assignments.push_back({path + key, node});
    }
  }
}

StudyGrid read_cases(const SettingsTree& table) {
  require_table(table, "[cases]");
  StudyGrid factors;
  for (const auto& [name, cases] : table) {
    require_table(cases, "[cases." + name + "]");
    if (cases.empty()) {
      throw InputError(cases.data().origin, fmt::format("[cases.{}] has no cases.", name));
    }
    Factor& factor = factors.emplace_back(Factor{name, true});
    for (const auto& [label, settings] : cases) {
      if (!is_table(settings) || is_table_array(settings)) {
        throw InputError(settings.data().origin,
                         fmt::format("{} is no case. Under [cases.NAME], each is written as "
                                     "CASE = {{ KEY = VALUE }}.",
                                     excerpt(label)));
      }
      add_assignments(settings, "", factor.choices.emplace_back(Choice{label}).assignments);
    }
  }
  return factors;
}

/// Reads [vary] with each [[grid]]: the grid's factors, then those of [vary], and then the cases
/// that neither picks from.
class GridReader {
public:
  GridReader(StudyGrid cases, const SettingsTree& vary) : cases_(std::move(cases)), vary_(vary) {}

  /// Adds a grid's runs to the study's, and throws past the limit. It builds none of them.
  void count(const SettingsTree& grid) {
    double size = 1;
    const auto multiply = [&](std::size_t choices, const Origin& origin) {
      size *= static_cast<double>(choices);
      if (runs_ + size > most_runs_in_a_study) {
        throw InputError(origin, fmt::format("this takes the study past the limit of {} runs. "
                                             "Split it into several.",
                                             most_runs_in_a_study));
      }
    };
    const auto entries = entries_of(grid);
    for (const auto& [key, node] : entries) {
      const auto* list = std::get_if<Value::List>(&node->data().data);
      const std::size_t listed = list != nullptr ? list->size() : node->size();
      multiply(is_range(*node) ? ValueRange(*node, key).size() : std::max<std::size_t>(listed, 1),
               node->data().origin);
    }
    for (const Factor* cases : unpicked(entries)) {
      multiply(cases->choices.size(), grid.data().origin);
    }
    multiply(1, grid.data().origin);
    runs_ += size;
  }

  [[nodiscard]] StudyGrid read(const SettingsTree& grid) const {
    StudyGrid factors;
    const auto entries = entries_of(grid);
    for (const auto& [key, node] : entries) {
      factors.push_back(factor_of(key, *node));
    }
    for (const Factor* cases : unpicked(entries)) {
      factors.push_back(*cases);
    }
    return factors;
  }

private:
  using Entries = std::vector<std::pair<std::string, const SettingsTree*>>;  // by dotted key

  static void add_entries(const SettingsTree& table, const std::string& path, Entries& entries) {
    for (const auto& [part, node] : table) {
      if (is_branch(node) && !is_range(node)) {
        add_entries(node, path + part + ".", entries);
      } else {
        entries.emplace_back(path + part, &node);
      }
    }
  }

  [[nodiscard]] Entries entries_of(const SettingsTree& grid) const {
    require_table(grid, "[[grid]]");
    Entries entries;
    add_entries(grid, "", entries);
    add_entries(vary_, "", entries);
    return entries;
  }

  [[nodiscard]] std::vector<const Factor*> unpicked(const Entries& entries) const {
    std::vector<const Factor*> rest;
    for (const Factor& cases : cases_) {
      if (std::ranges::count(entries, cases.name, &Entries::value_type::first) == 0) {
        rest.push_back(&cases);
      }
    }
    return rest;
  }

  [[nodiscard]] Factor factor_of(const std::string& key, const SettingsTree& node) const {
    const auto cases = std::ranges::find(cases_, key, &Factor::name);
    Factor factor{key, cases != cases_.end()};
    const auto add_choice = [&](const SettingsTree& value) {
      if (!factor.cases) {
        factor.choices.push_back({"", {{key, value}}});
      } else if (const Choice& choice = case_named(*cases, value.data());
                 std::ranges::count(factor.choices, choice.name, &Choice::name) == 0) {
        factor.choices.push_back(choice);
      }
    };
    const auto* list = std::get_if<Value::List>(&node.data().data);
    if (list != nullptr || is_range(node)) {
      for (const Value& value : list != nullptr ? *list : ValueRange(node, key).values()) {
        add_choice(SettingsTree(value));
      }
    } else if (is_table(node)) {
      std::ranges::for_each(node, [&](const auto& entry) { add_choice(entry.second); });
    } else {
      add_choice(node);
    }
    if (factor.choices.empty()) {
      throw InputError(node.data().origin, fmt::format("{} has no values to take.", key));
    }
    return factor;
  }

  static const Choice& case_named(const Factor& cases, const Value& name) {
    const std::string typed = plain_text(name);
    std::vector<std::string> names;
    for (const Choice& choice : cases.choices) {
      if (choice.name == typed) {
        return choice;
      }
      names.push_back(choice.name);
    }
    throw InputError(name.origin, fmt::format("[cases.{}] has no case '{}'.{}", cases.name,
                                              excerpt(typed), suggestion(typed, names)));
  }

  StudyGrid cases_;
  const SettingsTree& vary_;
  double runs_ = 0;
};

/// A parameter has two spellings.
std::string short_key(const std::string& key) {
  const std::string_view prefix = "parameters.";
  return key.substr(key.starts_with(prefix) ? prefix.size() : 0);
}

/// Lays --set over [set] and [slurm].
void apply_overrides(const std::vector<std::string>& overrides, std::vector<Assignment>& fixed,
                     SettingsTree& slurm) {
  for (const std::string& argument : overrides) {
    const Override given = parse_override(argument);
    if (given.key.size() == 2 && given.key[0] == "slurm") {
      slurm.erase(given.key[1]);
      slurm.push_back({given.key[1], given.value});
      continue;
    }
    const std::string key = fmt::format("{}", fmt::join(given.key, "."));
    std::erase_if(fixed, [&](const auto& other) { return short_key(other.key) == short_key(key); });
    fixed.push_back({key, given.value});
  }
}

/// No value may be overridden in silence, so only one part of a study may set a key.
void check_keys_differ(const std::vector<Assignment>& fixed, const StudyGrid& grid) {
  std::map<std::string, std::pair<const void*, Origin>> owners;
  const auto claim = [&](const std::string& key, const void* owner, const Origin& origin) {
    const auto& [first, given] = owners.try_emplace(short_key(key), owner, origin).first->second;
    if (first != owner && given.line == 0) {
      throw InputError(given, fmt::format("the study varies {}, at {}. To hold it at one value, "
                                          "change it there.",
                                          key, origin.place()));
    }
    if (first != owner) {
      throw InputError(origin, fmt::format("{} is given on line {} too. Set it or vary it, in one "
                                           "place.",
                                           key, given.line));
    }
    if (key.find('=') != std::string::npos) {
      throw InputError(origin, fmt::format("'{}' is no key: it holds an =.", excerpt(key)));
    }
  };
  for (const Assignment& assignment : fixed) {
    claim(assignment.key, &assignment, assignment.value.data().origin);
  }
  for (const Factor& factor : grid) {
    for (const Choice& choice : factor.choices) {
      for (const auto& [key, value] : choice.assignments) {
        claim(key, &factor, value.data().origin);
      }
    }
  }
}

}  // namespace

Study read_study(const std::filesystem::path& file, const std::vector<std::string>& overrides) {
  SettingsTree document = read_toml(file);
  document.data().origin = {file.string()};
  if (document.count("config") == 0 && document.count("domain") + document.count("include") > 0) {
    throw InputError({file.string()},
                     "this is a config, which 'chyle run' takes. A study starts "
                     "with config = \"FILE\".");
  }
  const Section top(document, "a study",
                    {"title", "config", "set", "vary", "grid", "cases", "rows", "fit", "slurm"});
  static_cast<void>(top.required("config"));
  Study study{file, typed_path(top.text("config", ""), folder_of(file)),
              top.text("title", stem_of(file))};
  if (std::error_code error; !std::filesystem::exists(study.config, error)) {
    top.refuse("config",
               fmt::format("names {}, but there is no such file.", study.config.string()));
  }

  const SettingsTree nothing(Value{{}, {file.string()}});
  const auto table = [&](const std::string& key) -> const SettingsTree& {
    const SettingsTree& found = top.find(key) != nullptr ? *top.find(key) : nothing;
    require_table(found, "[" + key + "]");
    return found;
  };
  add_assignments(table("set"), "", study.fixed);
  SettingsTree slurm = table("slurm");
  apply_overrides(overrides, study.fixed, slurm);
  StudyGrid cases = read_cases(table("cases"));
  if (top.find("rows") != nullptr) {
    if (table("cases").count("row") > 0) {
      top.refuse("rows", "makes the cases `row`, so [cases.row] needs another name.");
    }
    cases.push_back(read_study_rows(typed_path(top.text("rows", ""), folder_of(file))));
  }
  GridReader reader(std::move(cases), table("vary"));
  auto grids = top.tables("grid");
  if (grids.empty()) {
    grids.push_back(&nothing);
  }
  for (const SettingsTree* grid : grids) {
    reader.count(*grid);
  }
  for (const SettingsTree* grid : grids) {
    check_keys_differ(study.fixed, study.grids.emplace_back(reader.read(*grid)));
  }
  study.slurm = read_slurm(slurm);
  for (const SettingsTree* fit : top.tables("fit")) {
    study.fits.push_back(read_fit(*fit));
  }
  return study;
}

Study study_of_config(const std::filesystem::path& config,
                      const std::vector<std::string>& overrides) {
  Study study{config, config, stem_of(config)};
  SettingsTree slurm;
  apply_overrides(overrides, study.fixed, slurm);
  study.slurm = read_slurm(slurm);
  return study;
}

bool is_study(const std::filesystem::path& file) {
  // A pipe can be read only once.
  if (std::error_code error; !std::filesystem::is_regular_file(file, error)) {
    return false;
  }
  try {
    const SettingsTree document = read_toml(file);
    return document.count("domain") + document.count("include") == 0 &&
           document.count("config") + document.count("vary") + document.count("cases") > 0;
  } catch (const InputError&) {
    return false;
  }
}

}  // namespace chyle
