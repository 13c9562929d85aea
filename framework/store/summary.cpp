#include "store/summary.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <nlohmann/json.hpp>
#include <set>

#include "config/units.hpp"
#include "files/run_summary.hpp"
#include "store/series.hpp"

namespace chyle {
namespace {

using Json = nlohmann::ordered_json;

Json entry_of(const Result& result) {
  const double unit = notation().size_of(result.unit);
  Json value = Json::array();
  for (std::size_t k = 0; k < result.values.size(); ++k) {
    const double number = result.values[k] / unit;
    if (result.shape.size() == 2 && k % result.shape[1] == 0) {
      value.push_back(Json::array());
    }
    (result.shape.size() == 2 ? value.back() : value).push_back(number);
  }
  Json entry{{"value", result.shape.empty() ? value.front() : value},
             {"unit", result.unit},
             {"label", result.label}};
  if (!result.text.empty()) {
    entry["text"] = result.text;
  }
  if (result.headline) {
    entry["headline"] = true;
  }
  return entry;
}

Json list_of(const std::vector<Finding>& findings) {
  Json list = Json::array();
  for (const Finding& finding : findings) {
    Json entry{{"code", finding.code},
               {"text", finding.text()},
               {"place", finding.place},
               {"time", finding.time},
               {"doubts", finding.doubts}};
    if (!finding.reason.empty()) {
      entry["reason"] = finding.reason;
    }
    list.push_back(entry);
  }
  return list;
}

Json plots_of(const std::vector<Plot>& all) {
  Json plots = Json::array();
  for (const Plot& plot : all) {
    plots.push_back({{"title", plot.title},
                     {"y_label", plot.y_label},
                     {"y", plot.y},
                     {"x_label", plot.x_label},
                     {"x", plot.x}});
    if (plot.style != Plot::Style::lines) {
      plots.back()["style"] =
          std::array{"", "dots", "map", "network"}.at(static_cast<std::size_t>(plot.style));
      plots.back()["places"] = plot.places;
    }
  }
  return plots;
}

/// For each unit that is shown, the first of the user's own that measures the same. Times stay in
/// seconds, as the report's clock is.
Json typed_units_of(const Config& config, const Experiment& experiment, const Findings& findings) {
  std::set<std::string> shown{"Pa"};
  for (const auto& [diagnostic, results] : findings.results) {
    for (const Result& result : results.all()) {
      shown.insert(result.unit);
    }
  }
  for (const auto& [member, every] : experiment.diagnostics) {
    for (const Column& column : member->output.columns) {
      shown.insert(column.unit);
    }
  }
  Json units = Json::object();
  for (const std::string& name : shown) {
    const Unit unit = parse_unit(name);
    const auto typed =
        std::ranges::find(config.typed_units, unit.powers,
                          [](const std::string& own) { return parse_unit(own).powers; });
    if (typed != config.typed_units.end() && !unit.powers.empty() && name != "s") {
      if (const double factor = convert(1, unit, parse_unit(*typed)); factor != 1) {
        units[name] = {{"unit", *typed}, {"factor", factor}};
      }
    }
  }
  return units;
}

/// The flow's top speed and pressure, which tell a study how large rounding errors can be.
Json scales_of(const Model& model) {
  const State& state = model.state;
  double speed = 0;
  double pressure = 0;
  for_each_cell(model.grid, [&](const Index& at) {
    speed = std::fmax(speed, speed_at(state.velocity, at));
    pressure = std::fmax(pressure, std::abs(state.pressure[at]));
  });
  return {{"speed", speed}, {"pressure", pressure}};
}

Json shares_of(const std::map<std::string, double>& seconds) {
  double total = 0;
  for (const auto& entry : seconds) {
    total += entry.second;
  }
  Json shares = Json::object();
  for (const auto& [key, spent] : seconds) {
    shares[key] = total > 0 ? std::round(1e5 * spent / total) / 1e5 : 0;
  }
  return shares;
}

}  // namespace

std::string summary_text(const Config& config, const Experiment& experiment,
                         const Simulation& simulation, const Outcome& outcome,
                         const Findings& findings) {
  const Model& model = *experiment.model;
  Json summary{
      {"format", summary_format}, {"title", experiment.top.title}, {"status", outcome.status}};
  if (!outcome.error.empty()) {
    summary["error"] = outcome.error;
  }
  summary["warnings"] = list_of(findings.warnings);
  summary["accepted_warnings"] = list_of(findings.accepted);
  summary["versions"] = {{"chyle", CHYLE_VERSION},
                         {"abi", CHYLE_ABI_VERSION},
                         {"vector_target", outcome.vector_target}};
  summary["time"] = model.state.time;
  summary["steps"] = simulation.steps();
  summary["rollbacks"] = simulation.rollbacks();
  summary["largest"] = scales_of(model);
  summary["threads"] = model.team.size();
  summary["timings"] = {{"wall_seconds", outcome.wall_seconds}};
  summary["profile"] = shares_of(simulation.profile());
  for (const char* key : {"parameters", "results", "series"}) {
    summary[key] = Json::object();
  }
  for (const Parameter& parameter : config.parameters) {
    summary["parameters"][parameter.name] = {{"value", parameter.value}, {"unit", parameter.unit}};
  }
  for (const auto& [diagnostic, results] : findings.results) {
    for (const Result& result : results.all()) {
      Json& entry = summary["results"][diagnostic][result.name] = entry_of(result);
      std::vector<std::string> codes;
      for (const Finding& warning : findings.warnings) {
        if (warning.puts_in_doubt(diagnostic, result.name) &&
            std::ranges::count(codes, warning.code) == 0) {
          codes.push_back(warning.code);
          entry["doubts"] = codes;
        }
      }
    }
  }
  summary["typed_units"] = typed_units_of(config, experiment, findings);
  summary["labels"] = Json::array();
  for (const auto& [member, every] : experiment.diagnostics) {
    for (const auto& [text, at, above] : member->output.labels) {
      summary["labels"].push_back(
          {{"text", text}, {"at", std::vector(at.begin(), at.end())}, {"above", above}});
    }
    if (!member->output.columns.empty()) {
      summary["series"][member->name]["plots"] = plots_of(member->output.plots);
    }
    const auto own = std::ranges::find_if(
        findings.results, [&name = member->name](const auto& one) { return one.first == name; });
    for (const EventTable& table :
         own != findings.results.end() ? own->second.tables() : std::vector<EventTable>{}) {
      summary["series"][table_stem(member->name, table)] = {{"plots", plots_of(table.plots)},
                                                            {"events", true}};
    }
  }
  return summary.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

Outcome read_outcome(const std::filesystem::path& folder) {
  if (!exists(folder / "summary.json")) {
    return {};
  }
  const Json json = read_run_summary(folder);
  try {
    return {.status = json.at("status"),
            .threads = json.at("threads"),
            .wall_seconds = json.at("timings").at("wall_seconds")};
  } catch (const Json::exception& error) {
    throw InputError({(folder / "summary.json").string()},
                     fmt::format("the file is damaged: {}.", error.what()));
  }
}

std::string headline_results(const std::filesystem::path& folder) {
  const Json json = read_run_summary(folder);
  std::string marked;
  std::string others;
  for (const auto& [diagnostic, results] : json.at("results").items()) {
    for (const auto& [name, result] : results.items()) {
      const Json& value = result.at("value");
      if (value.is_array() || (!value.is_number() && !result.contains("headline"))) {
        continue;
      }
      const std::string unit = result.value("unit", "");
      std::string shown = result.value("text", "");
      if (!value.is_number()) {
        shown = shown.starts_with("none") ? shown : shown.empty() ? "none" : "none: " + shown;
      } else if (shown.empty()) {
        shown = fmt::format("{:.6g}{}{}", value.get<double>(), unit.empty() ? "" : " ", unit);
      }
      if (const Json doubts = result.value("doubts", Json()); doubts.is_array()) {
        std::vector<std::string> codes;
        for (const Json& code : doubts) {
          codes.push_back(code.is_string() ? code.get<std::string>() : "");
        }
        shown += fmt::format("   (in doubt: {})", fmt::join(codes, ", "));
      }
      (result.contains("headline") ? marked : others) +=
          fmt::format("{}.{} = {}\n", diagnostic, name, shown);
    }
  }
  return marked.empty() ? others : marked;
}

}  // namespace chyle
