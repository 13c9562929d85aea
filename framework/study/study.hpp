#pragma once

#include <boost/property_tree/ptree.hpp>
#include <chyle/value.hpp>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace chyle {

constexpr std::size_t most_runs_in_a_study = 100'000;

/// What --set would say.
struct Assignment {
  std::string key;
  SettingsTree value;

  /// Whether it came from the command line, and not from a study's file.
  [[nodiscard]] bool is_flag() const { return value.data().origin.file.starts_with("--set "); }
};

/// One value of a varied key, or one named case.
struct Choice {
  std::string name;  ///< Of a case.
  std::vector<Assignment> assignments;
};

/// A varied key, or a set of cases.
struct Factor {
  std::string name;
  bool cases = false;
  std::vector<Choice> choices;
};

/// Every combination of its factors' choices. The last factor runs fastest.
using StudyGrid = std::vector<Factor>;

struct SlurmRequest {
  std::vector<std::string> flags;  ///< For sbatch.
  std::optional<double> seconds;   ///< The time limit of a task.
  std::size_t runs_per_task = 1;
};

/// A condition on one column of results.csv.
struct Bound {
  std::string relation;  ///< below, at_most, equals, at_least or above.
  Value limit;
  std::optional<double> fraction;  ///< If the limit is "N% of largest".
};

/// Leaves out the points that meet all of its bounds, or a line's steep end, or points in doubt.
struct Exclusion {
  Value of;
  std::vector<Bound> bounds;
  std::optional<double> steeper_than;
  std::optional<std::string> warning;  ///< A warning's code, or "any".
  std::string description;
};

struct FitAxis {
  Value column;
  std::optional<Value> unit;
  std::string label;
};

struct FitRequest {
  std::string title;
  FitAxis x, y;
  std::optional<Value::List> by;
  std::vector<Exclusion> leave_out;
};

/// A study file. docs/studies.md describes it.
struct Study {
  std::filesystem::path file, config;
  std::string title;
  std::vector<Assignment> fixed;
  std::vector<StudyGrid> grids;
  SlurmRequest slurm;
  std::vector<FitRequest> fits;
};

/// Reads the study alone, not its config. Each override is "KEY=VALUE", as after --set: it stands
/// in for that key of [set], or of [slurm] if it starts with "slurm.". Throws an InputError.
[[nodiscard]] Study read_study(const std::filesystem::path& file,
                               const std::vector<std::string>& overrides = {});

/// A study of a config that varies nothing yet, with the same overrides.
[[nodiscard]] Study study_of_config(const std::filesystem::path& config,
                                    const std::vector<std::string>& overrides);

/// Whether a TOML file is meant as a study, and not as a config. False if it cannot be read.
[[nodiscard]] bool is_study(const std::filesystem::path& file);

}  // namespace chyle
