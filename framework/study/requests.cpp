#include "study/requests.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <chyle/text.hpp>
#include <cstdio>

#include "config/quantity.hpp"
#include "config/toml_reader.hpp"
#include "config/units.hpp"
#include "study/section.hpp"

namespace chyle {
namespace {

double read_time_limit(const Section& slurm) {
  const std::string text = plain_text(slurm.required("time"));
  if (text.find(':') == std::string::npos) {
    return slurm.quantity("time", "min");
  }
  // Slurm takes "10:00" for ten minutes, where many people mean ten hours.
  const std::string full = text.find('-') == std::string::npos ? "0-" + text : text;
  unsigned days = 0, hours = 0, minutes = 0, seconds = 0;
  char more = 0;
  if (full.find_first_not_of("0123456789:-") != std::string::npos ||
      std::sscanf(full.c_str(), "%4u-%4u:%2u:%2u%c", &days, &hours, &minutes, &seconds, &more) !=
          4) {
    slurm.refuse("time", R"(needs a unit, as in "90 min", or all three parts, as in "1:30:00".)");
  }
  return ((days * 24.0 + hours) * 60 + minutes) * 60 + seconds;
}

Bound read_bound(const Section& rule, const std::string& relation) {
  Bound bound{relation, rule.required(relation)};
  const std::string text = plain_text(bound.limit);
  const std::string_view relative = "of largest";
  if (text.ends_with(relative)) {
    const auto share = split_quantity(text.substr(0, text.size() - relative.size()));
    if (!share || share->unit != "%") {
      rule.refuse(relation, R"(needs a percentage, as in "10% of largest".)");
    }
    bound.fraction = share->number / 100;
  } else if (relation != "equals") {
    try {
      static_cast<void>(parse_quantity(text));
    } catch (const InputError& error) {
      rule.refuse(relation,
                  fmt::format(R"(needs a quantity, or a share such as "10% of largest". {})",
                              error.what()));
    }
  }
  return bound;
}

Exclusion read_exclusion(const SettingsTree& table) {
  const std::vector<std::string> relations{"below", "at_most", "equals", "at_least", "above"};
  std::vector<std::string> keys{"of", "steeper_than", "warning"};
  keys.insert(keys.end(), relations.begin(), relations.end());
  const Section rule(table, "a rule of leave_out", keys);
  Exclusion exclusion;
  if (rule.find("steeper_than") != nullptr) {
    exclusion.steeper_than = rule.quantity("steeper_than", "");
    if (table.size() > 1 || *exclusion.steeper_than <= 1) {
      rule.refuse("steeper_than", "needs a factor above 1, and a rule to itself.");
    }
    exclusion.description =
        fmt::format("an end more than {} times as steep as the rest", *exclusion.steeper_than);
    return exclusion;
  }
  if (rule.find("warning") != nullptr) {
    exclusion.warning = rule.text("warning", "");
    if (table.size() > 1 || exclusion.warning->empty()) {
      rule.refuse("warning", R"(needs a warning's code or "any", and a rule to itself.)");
    }
    exclusion.description =
        "in doubt" + (*exclusion.warning == "any" ? "" : " from " + *exclusion.warning);
    return exclusion;
  }
  exclusion.of = rule.required("of");
  exclusion.description = rule.text("of", "");
  for (std::string relation : relations) {
    if (rule.find(relation) != nullptr) {
      const Bound& bound = exclusion.bounds.emplace_back(read_bound(rule, relation));
      std::ranges::replace(relation, '_', ' ');
      exclusion.description += fmt::format("{} {} {}", exclusion.bounds.size() > 1 ? " and" : "",
                                           relation, plain_text(bound.limit));
    }
  }
  if (exclusion.bounds.empty()) {
    throw InputError(table.data().origin,
                     fmt::format("this rule needs one of: {}.", fmt::join(relations, ", ")));
  }
  return exclusion;
}

}  // namespace

SlurmRequest read_slurm(const SettingsTree& table) {
  const Section slurm(table, "[slurm]",
                      {"partition", "account", "time", "runs_per_task", "options"});
  SlurmRequest request;
  for (const std::string key : {"partition", "account"}) {
    if (const auto value = slurm.text_value(key)) {
      request.flags.push_back(fmt::format("--{}={}", key, plain_text(*value)));
    }
  }
  if (slurm.find("options") != nullptr) {
    const auto* list = std::get_if<Value::List>(&slurm.required("options").data);
    const auto is_flag = [](const Value& item) { return plain_text(item).starts_with("--"); };
    if (list == nullptr || !std::ranges::all_of(*list, is_flag)) {
      slurm.refuse("options", R"(needs a list of sbatch's long flags, such as ["--mem=1G"].)");
    }
    std::ranges::transform(*list, std::back_inserter(request.flags), plain_text);
  }
  if (slurm.find("time") != nullptr) {
    request.seconds = read_time_limit(slurm);
    if (*request.seconds < 60 || *request.seconds > 365 * 86400) {
      slurm.refuse("time", "must be between a minute and a year.");
    }
  }
  if (slurm.find("runs_per_task") != nullptr) {
    request.runs_per_task = std::min(slurm.count("runs_per_task", 1), most_runs_in_a_study);
  }
  return request;
}

FitRequest read_fit(const SettingsTree& table) {
  const Section fit(
      table, "[[fit]]",
      {"title", "x", "y", "x_unit", "y_unit", "x_label", "y_label", "by", "leave_out"});
  const auto axis = [&](const std::string& key) {
    const std::string unit = fit.text(key + "_unit", "");
    try {
      static_cast<void>(parse_unit(unit));
    } catch (const InputError& error) {
      fit.refuse(key + "_unit", fmt::format("cannot be read. {}", error.what()));
    }
    return FitAxis{fit.required(key), fit.text_value(key + "_unit"),
                   fit.text(key + "_label", fit.text(key, ""))};
  };
  FitRequest request{.x = axis("x"), .y = axis("y")};
  request.title = fit.text("title", request.y.label + " against " + request.x.label);
  if (fit.find("by") != nullptr) {
    const auto* list = std::get_if<Value::List>(&fit.required("by").data);
    request.by = list != nullptr ? *list : Value::List{*fit.text_value("by")};
  }
  for (const SettingsTree* rule : fit.tables("leave_out")) {
    request.leave_out.push_back(read_exclusion(*rule));
  }
  return request;
}

}  // namespace chyle
