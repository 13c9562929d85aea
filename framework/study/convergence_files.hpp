#pragma once

#include "study/convergence.hpp"
#include "study/second_opinion.hpp"

namespace chyle {

/// What `chyle converge` varies.
enum class Varying : std::uint8_t { grid, methods };

/// Writes convergence.json, convergence.csv, results.csv and report.html.
void write_convergence_files(const StudyFolder& folder, const Convergence& convergence);
void write_convergence_files(const StudyFolder& folder, const SecondOpinion& opinion);

/// Makes the report again, from convergence.json alone.
void write_convergence_report(const StudyFolder& folder, const std::filesystem::path& file);

/// Throws an InputError if the folder holds another kind of study, or one of a newer format.
void require_convergence_folder(const StudyFolder& folder, Varying varying);

}  // namespace chyle
