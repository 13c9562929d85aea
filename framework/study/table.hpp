#pragma once

#include <string>
#include <variant>
#include <vector>

#include "study/plan.hpp"
#include "study/study_folder.hpp"

namespace chyle {

using TableCell = std::variant<std::monostate, double, std::string>;

struct TableColumn {
  std::string name, unit, label;
  const Varied* varied = nullptr;  ///< Null for a result.
  bool text = false;
  bool headline = false;
};

struct TableRow {
  std::string folder, status;
  std::string error;  ///< Why it did not finish, where that is known.
  bool has_report = false;
  std::vector<TableCell> cells;
};

/// What was varied, and then each result that is one number. Only finished runs have results.
struct ResultTable {
  std::vector<TableColumn> columns;
  std::vector<TableRow> rows;
};

/// The table before any run: the varied values alone. It refers to `plan`.
[[nodiscard]] ResultTable planned_table(const Plan& plan);

/// Adds what the run folders hold now, reading one summary at a time.
void collect_results(const StudyFolder& folder, ResultTable& table);

/// Whether a run has yet to start, or was interrupted.
[[nodiscard]] bool is_unfinished(const StudyFolder& folder, const std::string& run);

}  // namespace chyle
