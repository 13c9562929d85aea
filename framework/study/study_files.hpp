#pragma once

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

/// Throws an InputError if the folder holds a study of a newer format.
void require_known_format(const StudyFolder& folder);

}  // namespace chyle
