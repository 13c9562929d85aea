#pragma once

#include "cli/study_printer.hpp"
#include "study/gathered_result.hpp"

/// What `chyle converge` prints alike for grids and for methods.
namespace chyle {

using TextRow = std::vector<std::string>;

/// Pads all but the last column, by characters and not by bytes.
void print_rows(const std::vector<TextRow>& rows);

/// A dash stands for NaN.
[[nodiscard]] std::string number_text(double value, int digits);
/// Such as " (in doubt: drift)", or nothing.
[[nodiscard]] std::string doubts_text(const GatheredResult& result);
/// Its name, with its unit.
[[nodiscard]] std::string titled(const GatheredResult& result);
[[nodiscard]] std::string settings_text(const std::vector<Assignment>& assignments);

void print_convergence_files(const StudyFolder& folder);

/// Once all runs have finished. Throws a StrictStudy if `strict` makes a warning a failure.
void conclude_convergence(std::size_t results, const std::vector<StudyWarning>& warnings,
                          bool strict);

}  // namespace chyle
