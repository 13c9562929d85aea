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

constexpr int convergence_format = 1;

/// One value for each of a result's numbers, in the result's shape.
Json shaped(const GridResult& result, const std::function<Json(std::size_t)>& value) {
  if (result.shape.empty()) {
    return value(0);
  }
  Json list = Json::array();
  for (std::size_t k = 0; k < result.items.size(); ++k) {
    if (result.shape.size() > 1 && k % result.shape[1] == 0) {
      list.push_back(Json::array());
    }
    (result.shape.size() > 1 ? list.back() : list).push_back(value(k));
  }
  return list;
}

Json json_of(const GridResult& result, const ResultTable& table) {
  const auto each = [&](double GridEstimate::*member) {
    return shaped(result, [&](std::size_t k) { return result.estimates[k].*member; });
  };
  Json values = Json::array();
  for (std::size_t level = 0; level < table.rows.size(); ++level) {
    values.push_back(table.rows[level].status == "finished"
                         ? shaped(result, [&](std::size_t k) { return result.items[k][level]; })
                         : Json());
  }
  Json entry{{"values", std::move(values)},
             {"order", each(&GridEstimate::order)},
             {"extrapolated", each(&GridEstimate::extrapolated)},
             {"error", each(&GridEstimate::error)},
             {"converges", result.converges()},
             {"verdict", name_of(result.verdict)},
             {"spread", each(&GridEstimate::spread)},
             {"unit", result.unit},
             {"label", result.label},
             {"headline", result.headline},
             {"code", result.code},
             {"doubts", result.doubts}};
  if (!result.shape.empty()) {
    entry["verdicts"] =
        shaped(result, [&](std::size_t k) { return name_of(result.estimates[k].verdict); });
  }
  return entry;
}

Json json_of(const GridLevel& level, const TableRow& row) {
  Json settings = Json::object();
  for (const auto& [key, value] : level.assignments) {
    settings[key] = plain_text(value.data());
  }
  return {{"name", level.name()},           {"factor", level.factor}, {"cells", level.cells},
          {"spacing", level.spacing},       {"settings", settings},   {"folder", row.folder},
          {"status", row.status},           {"error", row.error},     {"report", row.has_report},
          {"warnings", row.warning_codes()}};
}

/// A row for each number of each result. A list's numbers count from 1, as its columns do.
std::string convergence_csv(const Convergence& convergence) {
  std::vector<TableCell> cells{"result", "unit"};
  for (const GridLevel& level : convergence.refinement().levels) {
    cells.emplace_back(level.name());
  }
  cells.insert(cells.end(), {"order", "extrapolated", "error", "verdict", "warnings"});
  std::string text = csv_line(cells);
  for (const GridResult& result : convergence.results()) {
    for (std::size_t k = 0; k < result.items.size(); ++k) {
      const std::string index =
          result.shape.empty() ? ""
          : result.shape.size() == 1
              ? fmt::format(" {}", k + 1)
              : fmt::format(" {} {}", k / result.shape[1] + 1, k % result.shape[1] + 1);
      const GridEstimate& estimate = result.estimates[k];
      cells = {result.name() + index, result.unit};
      cells.insert(cells.end(), result.items[k].begin(), result.items[k].end());
      cells.insert(cells.end(), {estimate.order, estimate.extrapolated, estimate.error,
                                 std::string(name_of(estimate.verdict)),
                                 fmt::format("{}", fmt::join(result.doubts, " "))});
      text += csv_line(cells);
    }
  }
  return text;
}

}  // namespace

void write_convergence_files(const StudyFolder& folder, const Convergence& convergence) {
  const Refinement& refinement = convergence.refinement();
  const Study& study = convergence.sweep().study();
  const ResultTable& table = convergence.sweep().table();
  Json json{{"format", convergence_format}, {"chyle", CHYLE_VERSION},
            {"title", study.title},         {"config", study.config.filename().string()},
            {"set", Json::object()},        {"own", refinement.own},
            {"levels", Json::array()}};
  for (const auto& [key, value] : study.fixed) {
    json["set"][key] = value.empty() ? plain_text(value.data()) : toml_inline(value);
  }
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
  replace_file(folder.convergence(),
               json.dump(1, ' ', false, Json::error_handler_t::replace) + "\n");
  replace_file(folder.path / "convergence.csv", convergence_csv(convergence));
  replace_file(folder.results(), results_csv(table));
  write_convergence_report(folder, folder.report());
}

void write_convergence_report(const StudyFolder& folder, const std::filesystem::path& file) {
  Json json = read_versioned_json(folder.convergence(), convergence_format);
  if (!json["title"].is_string() || !json["levels"].is_array() || !json["results"].is_object()) {
    throw InputError({folder.convergence().string()},
                     "the file is damaged. 'chyle converge' writes it again.");
  }
  write_page_about(folder, std::move(json), assets::convergence_script(), file);
}

void require_convergence_folder(const StudyFolder& folder) {
  if (std::error_code ignored; exists(folder.index(), ignored)) {
    throw InputError(
        fmt::format("{} holds a sweep, whose files a convergence study would "
                    "overwrite. Choose another --out.",
                    folder.path.string()));
  }
  require_not_newer(folder.convergence(), convergence_format);
}

}  // namespace chyle
