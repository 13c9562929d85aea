#pragma once

#include "study/convergence.hpp"

namespace chyle {

/// Writes convergence.json, convergence.csv, results.csv and report.html.
void write_convergence_files(const StudyFolder& folder, const Convergence& convergence);

/// Makes the report again, from convergence.json alone.
void write_convergence_report(const StudyFolder& folder, const std::filesystem::path& file);

/// Throws an InputError if the folder holds a sweep, or a convergence study of a newer format.
void require_convergence_folder(const StudyFolder& folder);

}  // namespace chyle
