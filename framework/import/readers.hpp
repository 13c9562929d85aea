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

/// Its sides, from the blocks VelocityBcCoefs. Its box must be known, and `start` is its first
/// time.
void read_ibamr_edges(Case& model, const InputFile& input, double start);

/// Reports each block and key that has not been read, unless it is known to be harmless.
void report_ibamr_rest(Case& model, const InputFile& input);

/// Reports the source files in a case's folder that may change the model.
void report_ibamr_code(Case& model, const std::filesystem::path& folder);

/// The block of the fluid solver that an IBAMR case uses.
[[nodiscard]] std::string ibamr_fluid_block(const InputFile& input);

}  // namespace chyle
