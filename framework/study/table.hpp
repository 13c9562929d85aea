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
  std::vector<StudyWarning> warnings;
  const Acceptances* acceptances = nullptr;

  /// The codes of the warnings that are not accepted.
  [[nodiscard]] std::vector<std::string> warning_codes() const;
  /// The codes of those that put a column's cell in doubt. What was varied is never in doubt.
  [[nodiscard]] std::vector<std::string> doubts(const TableColumn& column) const;
};

/// What was varied, and then each result that is one number. Only finished runs have results.
struct ResultTable {
  std::vector<TableColumn> columns;
  std::vector<TableRow> rows;
  std::vector<StudyWarning> warnings;  ///< About the study as a whole.
};

/// The table before any run: the varied values alone. It refers to `plan`.
[[nodiscard]] ResultTable planned_table(const Plan& plan);

/// Adds what the run folders hold now, reading one summary at a time.
void collect_results(const StudyFolder& folder, ResultTable& table);

}  // namespace chyle
