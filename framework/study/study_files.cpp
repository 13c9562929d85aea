#include "study/study_files.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "files/json_file.hpp"
#include "files/quoting.hpp"
#include "report/assets.hpp"
#include "report/page.hpp"
#include "study/section.hpp"

namespace chyle {
namespace {

using Json = nlohmann::ordered_json;

constexpr int study_format = 1;

std::string csv_cell(const TableCell& cell) {
  if (const auto* number = std::get_if<double>(&cell)) {
    return std::isfinite(*number) ? fmt::format("{:.12g}", *number) : "";
  }
  const auto* text = std::get_if<std::string>(&cell);
  return text != nullptr ? csv_text_cell(*text) : "";
}

TableCell heading(const TableColumn& column) {
  return column.unit.empty() ? column.name : fmt::format("{} ({})", column.name, column.unit);
}

/// A row for each line of each fit. Fits differ in their units, so those have columns.
std::string fits_csv(const ResultTable& table, const std::vector<Fit>& fits) {
  std::vector<std::size_t> by;
  std::vector<TableCell> cells{"fit"};
  for (std::size_t c = 0; c < table.columns.size(); ++c) {
    if (std::ranges::any_of(fits, [&](auto& fit) { return std::ranges::count(fit.by, c) > 0; })) {
      by.push_back(c);
      cells.push_back(heading(table.columns[c]));
    }
  }
  cells.insert(cells.end(), {"slope", "slope_unit", "intercept", "intercept_unit", "r_squared",
                             "points_fitted", "points_left_out", "points_in_doubt"});
  std::string text = csv_line(cells);
  for (const Fit& fit : fits) {
    for (const FitLine& fitted_line : fit.lines) {
      const auto& [points, line] = fitted_line;
      cells = {fit.request->title};
      for (const std::size_t c : by) {
        const bool shared = std::ranges::count(fit.by, c) > 0;
        cells.push_back(shared ? table.rows[points[0].row].cells[c] : TableCell{});
      }
      const auto fitted = static_cast<double>(std::ranges::count(points, -1, &FitPoint::rule));
      cells.insert(cells.end(),
                   {line.slope, fit.slope_unit, line.intercept, fit.y_unit, line.r_squared, fitted,
                    static_cast<double>(points.size()) - fitted,
                    static_cast<double>(fitted_line.points_in_doubt())});
      text += csv_line(cells);
    }
  }
  return text;
}

Json json_of(const TableColumn& column) {
  const Varied* varied = column.varied;
  return {{"name", column.name},
          {"unit", column.unit},
          {"label", column.label},
          {"varied", varied != nullptr},
          {"text", column.text},
          {"cases", varied != nullptr && varied->cases},
          {"set_by", varied != nullptr ? varied->set_by : ""},
          {"headline", column.headline}};
}

Json json_of(const TableRow& row) {
  Json cells = Json::array();
  for (const TableCell& cell : row.cells) {
    const auto* number = std::get_if<double>(&cell);
    const auto* text = std::get_if<std::string>(&cell);
    cells.push_back(number != nullptr ? Json(*number) : text != nullptr ? Json(*text) : Json());
  }
  Json run{{"folder", row.folder},
           {"status", row.status},
           {"error", row.error},
           {"report", row.has_report},
           {"cells", std::move(cells)}};
  put_warnings(row.warnings, run);
  return run;
}

Json json_of(const Exclusion& exclusion) { return exclusion.description; }
Json json_of(const FitPoint& point) { return {point.row, point.x, point.y, point.rule}; }
Json json_of(const FitLine& line);
Json json_of(const Fit& fit);

template <typename Item>
Json json_list(const std::vector<Item>& items) {
  Json list = Json::array();
  for (const Item& item : items) {
    list.push_back(json_of(item));
  }
  return list;
}

Json json_of(const FitLine& line) {
  return {{"run", line.points[0].row},
          {"slope", line.line.slope},
          {"intercept", line.line.intercept},
          {"r_squared", line.line.r_squared},
          {"points", json_list(line.points)}};
}

Json json_of(const Fit& fit) {
  return {{"title", fit.request->title},
          {"x", {{"label", fit.request->x.label}, {"unit", fit.x_unit}}},
          {"y", {{"label", fit.request->y.label}, {"unit", fit.y_unit}}},
          {"slope_unit", fit.slope_unit},
          {"by", fit.by},
          {"columns",
           Json::array({plain_text(fit.request->x.column), plain_text(fit.request->y.column)})},
          {"rules", json_list(fit.request->leave_out)},
          {"lines", json_list(fit.lines)}};
}

}  // namespace

std::string csv_line(const std::vector<TableCell>& cells) {
  std::vector<std::string> texts(cells.size());
  std::ranges::transform(cells, texts.begin(), csv_cell);
  return fmt::format("{}\n", fmt::join(texts, ","));
}

std::string results_csv(const ResultTable& table) {
  const auto varied = std::ranges::count_if(table.columns, &TableColumn::varied);
  const auto line = [&](std::vector<TableCell> cells, const std::string& status,
                        const std::string& warnings) {
    cells.emplace(cells.begin() + varied, status);
    cells.emplace_back(warnings);
    return csv_line(cells);
  };
  std::vector<TableCell> header(table.columns.size());
  std::ranges::transform(table.columns, header.begin(), heading);
  std::string text = line(header, "status", "warnings");
  for (const TableRow& row : table.rows) {
    text += line(row.cells, row.status, fmt::format("{}", fmt::join(row.warning_codes(), " ")));
  }
  return text;
}

void write_study_files(const StudyFolder& folder, const std::string& title,
                       const ResultTable& table, const std::vector<Fit>& fits) {
  Json study{{"format", study_format},
             {"chyle", CHYLE_VERSION},
             {"title", title},
             {"columns", json_list(table.columns)},
             {"runs", json_list(table.rows)},
             {"fits", json_list(fits)}};
  put_warnings(table.warnings, study);
  const Page page{title, assets::study_script(), json_text(study)};
  replace_file(folder.results(), results_csv(table));
  if (fits.empty()) {
    std::filesystem::remove(folder.fits());  // it would belong to an earlier study file
  } else {
    replace_file(folder.fits(), fits_csv(table, fits));
  }
  replace_file(folder.index(), page.json + "\n");
  write_page(page, folder.report());
}

void require_known_format(const StudyFolder& folder) {
  if (exists(folder.convergence())) {
    throw InputError(
        fmt::format("{} holds a convergence study, whose files a sweep would "
                    "overwrite. Choose another --out.",
                    folder.path.string()));
  }
  require_not_newer(folder.index(), study_format);
}

void write_study_report(const StudyFolder& folder, const std::filesystem::path& file) {
  Json study = read_versioned_json(folder.index(), study_format);
  if (!study["title"].is_string() || !study["columns"].is_array() || !study["runs"].is_array() ||
      !study["fits"].is_array()) {
    throw InputError({folder.index().string()},
                     "the file is damaged. 'chyle sweep' writes it again.");
  }
  write_page_about(folder, std::move(study), assets::study_script(), file);
}

void write_page_about(const StudyFolder& folder, Json study, std::string_view script,
                      const std::filesystem::path& file) {
  const auto base = relative(absolute(folder.now()), absolute(file).parent_path());
  for (const auto& part : base) {
    if (part != ".") {
      study["base"].push_back(part.string());
    }
  }
  write_page({study["title"].get<std::string>(), script, json_text(study)}, file);
}

}  // namespace chyle
