#pragma once

#include <array>
#include <chyle/table.hpp>
#include <string>
#include <vector>

#include "import/import.hpp"

namespace chyle {

/// Another program's model, in our terms and in SI units.
struct Case {
  using Pair = std::array<double, 2>;

  /// A table, and the type of plugin that reads it.
  struct Law {
    std::string name;  ///< Such as "damped_springs".
    std::string type;
    Table table;
  };

  struct Body {
    std::string name;
    Table points;
    std::vector<Law> laws;
  };

  std::string program;  ///< "IB2d" or "IBAMR".
  std::string title;

  double density = 0;
  double viscosity = 0;
  double step = 0;
  double end = 0;
  double frame_interval = 0;  ///< 0 leaves it to the kernel.
  Pair size{};
  Pair origin{};
  Pair cells{};
  std::array<bool, 2> periodic{true, true};
  std::array<double, 4> wall_speeds{};  ///< Left, right, bottom and top.
  std::string coupling = "peskin4";

  std::vector<Body> bodies;
  std::optional<Table> tracers;
  double scale = 1;  ///< Multiplies every force.
  Pair gravity{};

  std::vector<std::string> notes;  ///< How the case was understood.
  std::vector<std::string> warnings;
  std::vector<std::string> unsupported;  ///< Each with its place, and what to use instead.

  /// Reads a table from a case's folder, and keeps any warning. Windows and macOS take a name in
  /// any letter case, so cases from there may need that too.
  [[nodiscard]] Table read_table(const std::filesystem::path& file, TableFormat format,
                                 const Origin& named_at);

  /// Notes a feature that cannot run here.
  void leave_out(const Origin& origin, const std::string& feature, const std::string& instead);
};

/// The file of that name in any letter case, or else nothing.
[[nodiscard]] std::optional<std::filesystem::path> find_file(const std::filesystem::path& file);

/// The files of a folder, sorted.
[[nodiscard]] std::vector<std::filesystem::path> files_in(const std::filesystem::path& folder);

}  // namespace chyle
