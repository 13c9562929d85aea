#pragma once

#include "import/case.hpp"
#include "import/input_file.hpp"

namespace chyle {

// Each fills in what `flagged` leaves at zero, and returns tables that count points from 0.

[[nodiscard]] Case read_ib2d(Case flagged, const InputFile& input,
                             const std::filesystem::path& file, const ImportOptions& options);

/// `input` may be empty, where a case is its tables alone.
[[nodiscard]] Case read_ibamr(Case flagged, const InputFile& input,
                              const std::filesystem::path& folder, const ImportOptions& options);

/// The fluid, the box and the time of an IBAMR case.
void read_ibamr_flow(Case& model, const InputFile& input, const ImportOptions& options);

}  // namespace chyle
