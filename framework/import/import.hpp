#pragma once

#include <optional>
#include <string>
#include <vector>

namespace chyle {

/// The flags of `chyle import`. A quantity is a number in SI units, or has a unit; an empty one
/// is taken from the input file.
struct ImportOptions {
  std::string folder;  ///< The case's folder, or its input file.
  std::string out;
  std::optional<int> first_index;
  bool skip_unsupported = false;
  std::string density;
  std::string viscosity;
  std::string step;
  std::string end;
  std::vector<std::string> size;
  std::vector<std::string> origin;
  std::vector<std::string> cells;
  int refine = 1;
};

struct ImportReport {
  std::vector<std::string> findings;
  std::vector<std::string> warnings;
};

/// Turns an IB2d or IBAMR case into a config, with its tables beside it. It overwrites nothing,
/// and if it throws it leaves nothing behind.
ImportReport import_case(const ImportOptions& options);

}  // namespace chyle
