#include "study/table.hpp"

#include <algorithm>
#include <fstream>
#include <map>
#include <nlohmann/json.hpp>

#include "config/config.hpp"
#include "config/quantity.hpp"
#include "config/units.hpp"
#include "files/run_summary.hpp"

namespace chyle {
namespace {

namespace fs = std::filesystem;

/// Numbers in the first unit if all are quantities of one kind, and otherwise text. Beside
/// quantities, a bare number is in SI units, or its config would have been refused.
void fill_varied(const Plan& plan, std::size_t c, ResultTable& table) {
  TableColumn& column = table.columns[c];
  column.text = column.varied->cases;
  for (std::size_t r = 0; r < plan.runs.size() && !column.text && column.unit.empty(); ++r) {
    const auto quantity = split_quantity(plan.runs[r].values[c]);
    column.unit = quantity ? quantity->unit : "";
  }
  const Unit unit = parse_unit(column.unit);
  for (std::size_t r = 0; r < plan.runs.size() && !column.text; ++r) {
    const std::string& text = plan.runs[r].values[c];
    const auto quantity = split_quantity(text);
    if (quantity && quantity->unit.empty()) {
      table.rows[r].cells[c] = quantity->number / notation().size_of(column.unit);
    } else if (quantity && parse_unit(quantity->unit).powers == unit.powers) {
      table.rows[r].cells[c] = convert(quantity->number, parse_unit(quantity->unit), unit);
    } else {
      column.text = !text.empty();
    }
  }
  for (std::size_t r = 0; r < plan.runs.size() && column.text; ++r) {
    column.unit.clear();
    if (const std::string& text = plan.runs[r].values[c]; !text.empty()) {
      table.rows[r].cells[c] = text;
    }
  }
}

std::string last_line(const fs::path& log) {
  std::ifstream in(log);
  std::string last;
  for (std::string line; std::getline(in, line);) {
    last = line.empty() ? last : line;
  }
  return last;
}

/// A study may have 100,000 runs, and a run a warning for each of its valves.
std::vector<StudyWarning> first_of_each_kind(std::vector<StudyWarning> warnings,
                                             const Acceptances& acceptances) {
  std::vector<StudyWarning> kept;
  for (StudyWarning& warning : warnings) {
    warning.reason = acceptances.reason_for(warning.code, warning.place);
    const auto first = std::ranges::find_if(kept, [&](const StudyWarning& one) {
      return one.code == warning.code && one.accepted() == warning.accepted();
    });
    if (first == kept.end()) {
      kept.push_back(warning);
      continue;
    }
    for (const std::string& doubt : warning.doubts) {
      add_once(first->doubts, doubt);
    }
  }
  return kept;
}

bool has_summary(const fs::path& run) {
  std::error_code error;
  return fs::exists(run / "summary.json", error);
}

}  // namespace

std::vector<std::string> TableRow::warning_codes() const {
  std::vector<std::string> codes;
  for (const StudyWarning& warning : warnings) {
    if (!warning.accepted()) {
      add_once(codes, warning.code);
    }
  }
  return codes;
}

std::vector<std::string> TableRow::doubts(const TableColumn& column) const {
  std::vector<std::string> codes;
  for (const StudyWarning& warning : warnings) {
    if (column.varied == nullptr && warning.casts_doubt_on(column.name)) {
      add_once(codes, warning.code);
    }
  }
  return codes;
}

ResultTable planned_table(const Plan& plan) {
  ResultTable table{.warnings = plan.warnings};
  for (const PlannedRun& run : plan.runs) {
    table.rows.push_back(
        {.folder = run.folder, .status = "pending", .acceptances = run.acceptances.get()});
    table.rows.back().cells.resize(plan.varied.size());
  }
  for (const Varied& varied : plan.varied) {
    table.columns.push_back({.name = varied.name, .varied = &varied});
    fill_varied(plan, table.columns.size() - 1, table);
  }
  return table;
}

void collect_results(const StudyFolder& folder, ResultTable& table) {
  std::map<std::pair<std::string, std::string>, std::size_t> places;  // by name and unit
  const auto put = [&](TableRow& row, const TableColumn& column, TableCell cell) {
    const auto [place, added] =
        places.try_emplace({column.name, column.unit}, table.columns.size());
    if (added) {
      table.columns.push_back(column);
    }
    row.cells.resize(table.columns.size());
    row.cells[place->second] = std::move(cell);
  };
  const auto put_results = [&](TableRow& row, const nlohmann::ordered_json& results) {
    for (const auto& [diagnostic, entries] : results.items()) {
      for (const auto& [quantity, result] : entries.items()) {
        const auto& value = result["value"];
        const TableColumn column{
            .name = diagnostic + "." + quantity,
            .unit = result.value("unit", ""),
            .label = result.value("label", ""),
            .headline = result.contains("headline") && result["headline"] == true};
        if (value.is_number() || value.is_null()) {
          put(row, column, value.is_null() ? TableCell{} : value.get<double>());
        }
        if (const std::string text = result.value("text", ""); !text.empty() && !value.is_array()) {
          put(row, {.name = column.name + ".text", .label = column.label, .text = true}, text);
        }
      }
    }
  };

  for (TableRow& row : table.rows) {
    const fs::path run = folder.run(row.folder);
    std::error_code ignored;
    row.has_report = fs::exists(run / "report.html", ignored);
    if (!has_summary(run)) {
      row.error = last_line(folder.log(row.folder));
      row.status = row.error.empty() ? "pending" : "failed";
      continue;
    }
    try {
      const auto summary = read_run_summary(run);
      row.status = summary["status"].get<std::string>();
      row.error = summary.value("error", "");
      row.warnings = first_of_each_kind(warnings_of_summary(summary), *row.acceptances);
      if (row.status == "finished") {
        put_results(row, summary["results"]);
      } else if (row.error.empty()) {
        row.error = last_line(folder.log(row.folder));  // it crashed, or could not be resumed
      }
    } catch (const InputError& error) {
      row.status = "failed";
      row.error = error.what();
    }
  }
  for (TableRow& row : table.rows) {
    row.cells.resize(table.columns.size());
  }
}

}  // namespace chyle
