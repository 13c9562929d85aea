#include "study/convergence_files.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <nlohmann/json.hpp>

#include "config/toml_writer.hpp"
#include "files/json_file.hpp"
#include "report/assets.hpp"
#include "study/section.hpp"
#include "study/study_files.hpp"

namespace chyle {
namespace {

using Json = nlohmann::ordered_json;

// Releases that know only the grids' format must refuse a second opinion.
constexpr int grids_format = 1;
constexpr int methods_format = 2;

int format_of(Varying varying) { return varying == Varying::grid ? grids_format : methods_format; }

Varying varying_in(const Json& json) {
  return json.contains("left_out") ? Varying::methods : Varying::grid;
}

Json head_of(const Study& study, Varying varying) {
  Json json{{"format", format_of(varying)},
            {"chyle", CHYLE_VERSION},
            {"title", study.title},
            {"config", study.config.filename().string()},
            {"set", Json::object()}};
  for (const auto& [key, value] : study.fixed) {
    json["set"][key] = value.empty() ? plain_text(value.data()) : toml_inline(value);
  }
  return json;
}

/// Adds how a run was made, and what came of it.
Json with_run(Json json, const std::vector<Assignment>& assignments, const TableRow& row) {
  json["settings"] = Json::object();
  for (const auto& [key, value] : assignments) {
    json["settings"][key] = plain_text(value.data());
  }
  json.update({{"folder", row.folder},
               {"status", row.status},
               {"error", row.error},
               {"report", row.has_report},
               {"warnings", row.warning_codes()}});
  return json;
}

/// Adds what a result is.
Json with_result(Json json, const GatheredResult& result) {
  json.update({{"unit", result.unit},
               {"label", result.label},
               {"headline", result.headline},
               {"code", result.code},
               {"doubts", result.doubts}});
  return json;
}

Json value_in(const GatheredResult& result, const ResultTable& table, std::size_t run) {
  return table.rows[run].status == "finished"
             ? result.shaped([&](std::size_t k) { return result.items[k][run]; })
             : Json();
}

void write_all(const StudyFolder& folder, const Json& json, const std::string& csv,
               const ResultTable& table) {
  replace_file(folder.convergence(),
               json.dump(1, ' ', false, Json::error_handler_t::replace) + "\n");
  replace_file(folder.path / "convergence.csv", csv);
  replace_file(folder.results(), results_csv(table));
  write_convergence_report(folder, folder.report());
}

Json json_of(const GridResult& result, const ResultTable& table) {
  const auto each = [&](double GridEstimate::*member) {
    return result.shaped([&](std::size_t k) { return result.estimates[k].*member; });
  };
  Json values = Json::array();
  for (std::size_t level = 0; level < table.rows.size(); ++level) {
    values.push_back(value_in(result, table, level));
  }
  Json entry = with_result({{"values", std::move(values)},
                            {"order", each(&GridEstimate::order)},
                            {"extrapolated", each(&GridEstimate::extrapolated)},
                            {"error", each(&GridEstimate::error)},
                            {"converges", result.converges()},
                            {"verdict", name_of(result.verdict)},
                            {"spread", each(&GridEstimate::spread)}},
                           result);
  if (!result.shape.empty()) {
    entry["verdicts"] =
        result.shaped([&](std::size_t k) { return name_of(result.estimates[k].verdict); });
  }
  return entry;
}

Json json_of(const GridLevel& level, const TableRow& row) {
  return with_run({{"name", level.name()},
                   {"factor", level.factor},
                   {"cells", level.cells},
                   {"spacing", level.spacing}},
                  level.assignments, row);
}

/// A row for each number of each result.
std::string convergence_csv(const Convergence& convergence) {
  std::vector<TableCell> cells{"result", "unit"};
  for (const GridLevel& level : convergence.refinement().levels) {
    cells.emplace_back(level.name());
  }
  cells.insert(cells.end(), {"order", "extrapolated", "error", "verdict", "warnings"});
  std::string text = csv_line(cells);
  for (const GridResult& result : convergence.results()) {
    for (std::size_t k = 0; k < result.items.size(); ++k) {
      const GridEstimate& estimate = result.estimates[k];
      cells = {result.name() + result.index(k), result.unit};
      cells.insert(cells.end(), result.items[k].begin(), result.items[k].end());
      cells.insert(cells.end(), {estimate.order, estimate.extrapolated, estimate.error,
                                 std::string(name_of(estimate.verdict)),
                                 fmt::format("{}", fmt::join(result.doubts, " "))});
      text += csv_line(cells);
    }
  }
  return text;
}

Json json_of(const MethodResult& result, const SecondOpinion& opinion) {
  const ResultTable& table = opinion.table();
  Json entry{{"value", value_in(result, table, 0)},
             {"methods", Json::object()},
             {"methods_agree", result.agrees()},
             {"moved_by", result.moved_by},
             {"verdict", name_of(result.verdict)},
             {"size", result.size},
             {"moves", Json::object()}};
  for (std::size_t run = 1; run < table.rows.size(); ++run) {
    const std::string& name = opinion.variations()[run].name;
    entry["methods"][name] = value_in(result, table, run);
    entry["moves"][name] = result.moves[run].share;
  }
  return with_result(std::move(entry), result);
}

std::string methods_csv(const SecondOpinion& opinion) {
  std::vector<TableCell> cells{"result", "unit"};
  for (const Variation& variation : opinion.variations()) {
    cells.emplace_back(variation.name);
  }
  cells.insert(cells.end(), {"size", "verdict", "moved_by", "warnings"});
  std::string text = csv_line(cells);
  for (const MethodResult& result : opinion.results()) {
    for (std::size_t k = 0; k < result.items.size(); ++k) {
      cells = {result.name() + result.index(k), result.unit};
      cells.insert(cells.end(), result.items[k].begin(), result.items[k].end());
      cells.insert(cells.end(), {result.size, std::string(name_of(result.verdict)),
                                 fmt::to_string(fmt::join(result.moved_by, " ")),
                                 fmt::to_string(fmt::join(result.doubts, " "))});
      text += csv_line(cells);
    }
  }
  return text;
}

}  // namespace

void write_convergence_files(const StudyFolder& folder, const Convergence& convergence) {
  const Refinement& refinement = convergence.refinement();
  const ResultTable& table = convergence.sweep().table();
  Json json = head_of(convergence.sweep().study(), Varying::grid);
  json["own"] = refinement.own;
  for (std::size_t level = 0; level < table.rows.size(); ++level) {
    json["levels"].push_back(json_of(refinement.levels[level], table.rows[level]));
  }
  put_warnings(convergence.warnings(), json);
  json["results"] = Json::object();
  for (const GridResult& result : convergence.results()) {
    json["results"][result.diagnostic][result.quantity] = json_of(result, table);
  }
  for (int verdict = 0; verdict <= static_cast<int>(Verdict::missing); ++verdict) {
    json["verdicts"][std::string(name_of(static_cast<Verdict>(verdict)))] =
        in_words(static_cast<Verdict>(verdict));
  }
  write_all(folder, json, convergence_csv(convergence), table);
}

void write_convergence_files(const StudyFolder& folder, const SecondOpinion& opinion) {
  const ResultTable& table = opinion.table();
  Json json = head_of(opinion.study(), Varying::methods);
  for (std::size_t run = 0; run < table.rows.size(); ++run) {
    const Variation& variation = opinion.variations()[run];
    json["runs"].push_back(with_run({{"name", variation.name},
                                     {"label", variation.label},
                                     {"limit", variation.limit},
                                     {"steps", opinion.steps()[run]},
                                     {"failed_first", variation.failed_first}},
                                    variation.changes(), table.rows[run]));
  }
  json["left_out"] = Json::object();
  for (const auto& [name, reason] : opinion.left_out()) {
    json["left_out"][name] = reason;
  }
  put_warnings(opinion.warnings(), json);
  json["results"] = Json::object();
  for (const MethodResult& result : opinion.results()) {
    json["results"][result.diagnostic][result.quantity] = json_of(result, opinion);
  }
  for (int verdict = 0; verdict <= static_cast<int>(Agreement::moves); ++verdict) {
    json["verdicts"][std::string(name_of(static_cast<Agreement>(verdict)))] =
        in_words(static_cast<Agreement>(verdict));
  }
  write_all(folder, json, methods_csv(opinion), table);
}

void write_convergence_report(const StudyFolder& folder, const std::filesystem::path& file) {
  const Varying varying = varying_in(read_json(folder.convergence()));
  const bool grids = varying == Varying::grid;
  Json json = read_versioned_json(folder.convergence(), format_of(varying));
  if (!json["title"].is_string() || !json[grids ? "levels" : "runs"].is_array() ||
      !json["results"].is_object()) {
    throw InputError({folder.convergence().string()},
                     "the file is damaged. 'chyle converge' writes it again.");
  }
  write_page_about(folder, std::move(json),
                   grids ? assets::convergence_script() : assets::second_opinion_script(), file);
}

void require_convergence_folder(const StudyFolder& folder, Varying varying) {
  const auto refuse = [&](const char* held) {
    throw InputError(fmt::format(
        "{} holds {}, whose files {} would overwrite. Choose another --out.", folder.path.string(),
        held, varying == Varying::grid ? "a convergence study" : "a second opinion"));
  };
  if (std::error_code ignored; exists(folder.index(), ignored)) {
    refuse("a sweep");
  }
  const Json held = read_json(folder.convergence());
  require_not_newer(folder.convergence(), format_of(varying_in(held)));
  if (held.is_object() && varying_in(held) != varying) {
    refuse(varying == Varying::grid ? "a second opinion, made by --methods" : "a study of grids");
  }
}

}  // namespace chyle
