#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>
#include <vector>

#include "study/fit.hpp"
#include "study/study_folder.hpp"
#include "study/table.hpp"

namespace chyle {

/// Writes results.csv, fits.csv, study.json and report.html.
void write_study_files(const StudyFolder& folder, const std::string& title,
                       const ResultTable& table, const std::vector<Fit>& fits);

/// Makes a study's report again, from its study.json alone.
void write_study_report(const StudyFolder& folder, const std::filesystem::path& file);

/// Writes a page whose data has a `title`, and whose links lead from `file` into the folder.
void write_page_about(const StudyFolder& folder, nlohmann::ordered_json study,
                      std::string_view script, const std::filesystem::path& file);

/// The text of results.csv.
[[nodiscard]] std::string results_csv(const ResultTable& table);

[[nodiscard]] std::string csv_line(const std::vector<TableCell>& cells);

/// Throws an InputError if the folder holds a study of a newer format, or a convergence study.
void require_known_format(const StudyFolder& folder);

}  // namespace chyle
