#include "store/summary.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "files/json_file.hpp"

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

Json plots_of(const Output& output) {
  Json plots = Json::array();
  for (const Plot& plot : output.plots) {
    plots.push_back({{"title", plot.title},
                     {"y_label", plot.y_label},
                     {"y", plot.y},
                     {"x_label", plot.x_label},
                     {"x", plot.x}});
  }
  return plots;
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
                         const Simulation& simulation, const Outcome& outcome) {
  const Model& model = *experiment.model;
  Json summary{
      {"format", summary_format}, {"title", experiment.top.title}, {"status", outcome.status}};
  if (!outcome.error.empty()) {
    summary["error"] = outcome.error;
  }
  summary["versions"] = {{"chyle", CHYLE_VERSION},
                         {"abi", CHYLE_ABI_VERSION},
                         {"vector_target", outcome.vector_target}};
  summary["time"] = model.state.time;
  summary["steps"] = simulation.steps();
  summary["rollbacks"] = simulation.rollbacks();
  summary["threads"] = model.team.size();
  summary["timings"] = {{"wall_seconds", outcome.wall_seconds}};
  summary["profile"] = shares_of(simulation.profile());
  for (const char* key : {"parameters", "results", "series"}) {
    summary[key] = Json::object();
  }
  for (const Parameter& parameter : config.parameters) {
    summary["parameters"][parameter.name] = {{"value", parameter.value}, {"unit", parameter.unit}};
  }
  for (const auto& [member, every] : experiment.diagnostics) {
    Results results;
    try {
      member->as<Diagnostic>().conclude(results);
    } catch (const std::exception&) {
      if (outcome.status != "failed") {  // a failed run still gets its summary
        throw;
      }
    }
    for (const Result& result : results.all()) {
      summary["results"][member->name][result.name] = entry_of(result);
    }
    if (!member->output.columns.empty()) {
      summary["series"][member->name]["plots"] = plots_of(member->output);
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
      if (!value.is_number()) {
        continue;
      }
      const std::string unit = result.value("unit", "");
      const std::string shown = result.value(
          "text", fmt::format("{:.6g}{}{}", value.get<double>(), unit.empty() ? "" : " ", unit));
      (result.contains("headline") ? marked : others) +=
          fmt::format("{}.{} = {}\n", diagnostic, name, shown);
    }
  }
  return marked.empty() ? others : marked;
}

}  // namespace chyle
