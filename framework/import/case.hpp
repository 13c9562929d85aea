#pragma once

#include <array>
#include <chyle/grid.hpp>
#include <chyle/table.hpp>
#include <filesystem>
#include <optional>
#include <set>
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
    std::optional<Table> neighbours;  ///< IB2d's .geo_connect, which weighs the forces.
  };

  /// A side of the box, as the keys of [domain] have it.
  struct Side {
    std::string kind = "periodic";
    double speed = 0;                     ///< Of a wall, along itself.
    std::array<std::string, 2> velocity;  ///< Formulas in SI units.
    std::string pressure;
  };

  /// IB2d's one scalar.
  struct Concentration {
    Table values;  ///< x, y, value
    double diffusivity = 0;
    std::string flux;  ///< From each point: a relation, or empty.
    double expansion = 0;
    std::array<std::string, 2> gravity;  ///< Formulas in SI units, or empty with no buoyancy.
    std::string region;                  ///< Where it acts: a formula.
    bool gravity_is_known = true;
  };

  static constexpr std::array side_names{"left", "right", "bottom", "top"};

  std::string program;  ///< "IB2d" or "IBAMR".
  std::string title;

  double density = 0;
  double viscosity = 0;
  double step = 0;
  bool automatic_step = false;  ///< `step` is then the longest.
  double end = 0;
  double frame_interval = 0;  ///< 0 leaves it to the kernel.
  Pair size{};
  Pair origin{};
  Pair cells{};
  std::array<Side, 4> sides;
  std::string coupling = "peskin4";

  std::vector<Body> bodies;
  std::optional<Table> tracers;
  std::optional<Concentration> concentration;
  double scale = 1;  ///< Multiplies every force.
  Pair gravity{};

  std::set<std::string> updated;   ///< The types of the laws that the user's own code changes.
  std::vector<std::string> notes;  ///< How the case was understood.
  std::vector<std::string> warnings;
  std::vector<std::string> unsupported;  ///< Each with its place, and what to use instead.
  std::vector<std::string>
      doubts;  ///< The same for what is left out, but need not stop the import.
  std::set<std::filesystem::path> files;      ///< Those that were read, or named in a message.
  std::vector<std::string> other_files;       ///< The names of the rest.
  std::vector<std::string> unused_constants;  ///< Those of an input file that no block reads.

  [[nodiscard]] bool periodic(int axis) const { return sides[2 * axis].kind == "periodic"; }
  [[nodiscard]] Vector periods() const {
    return {periodic(0) ? size[0] : 0, periodic(1) ? size[1] : 0};
  }

  /// Reads a table from a case's folder, and keeps any warning. Windows and macOS take a name in
  /// any letter case, so cases from there may need that too.
  [[nodiscard]] Table read_table(const std::filesystem::path& file, TableFormat format,
                                 const Origin& named_at);

  /// Notes a feature that cannot run here.
  void leave_out(const Origin& origin, const std::string& feature, const std::string& instead);

  /// Notes something that is left out, and that may well change no motion.
  void pass_over(const Origin& origin, const std::string& feature, const std::string& remark);
};

/// The file of that name in any letter case, or else nothing.
[[nodiscard]] std::optional<std::filesystem::path> find_file(const std::filesystem::path& file);

/// The files of a folder, sorted.
[[nodiscard]] std::vector<std::filesystem::path> files_in(const std::filesystem::path& folder);

}  // namespace chyle
