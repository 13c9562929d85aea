#pragma once

#include <optional>
#include <string>
#include <vector>

#include "import/import.hpp"
#include "movie/movie.hpp"

/// One function for each subcommand. Each returns the exit status, or throws.
namespace chyle {

/// What the commands that wire a model take.
struct RunOptions {
  std::string input;  ///< The config, or the run folder.
  std::string out;
  std::vector<std::string> overrides;
  std::vector<std::string> plugin_paths;
  int threads = 1;
  bool strict = false;  ///< Whether the first warning is a failure.
};

/// What the commands that make many runs take. Their input is a study, or a config.
struct SweepOptions : RunOptions {
  int jobs = 0;  ///< 0 for one a core.
  bool slurm = false;
};

/// Whether a file is a study, which some commands take in place of a config.
[[nodiscard]] bool names_study(const std::string& file);
/// Throws an InputError if it is.
void refuse_study(const std::string& file);

int run_command(const RunOptions& options, bool resume);
int check_command(const RunOptions& options);
int import_command(const ImportOptions& options);
int plugins_command(const std::string& type, const std::vector<std::string>& plugin_paths);
int report_command(const std::vector<std::string>& folders, const std::string& out);
int movie_command(const MovieRequest& request);
int sweep_command(const SweepOptions& options);
int check_study_command(const RunOptions& options);
int converge_command(const SweepOptions& options, int levels, std::optional<int> coarser);
int converge_methods_command(const SweepOptions& options);
int sweep_task_command(const std::string& folder, const std::string& job);
int schema_command(const std::vector<std::string>& plugin_paths);
int new_plugin_command(const std::string& path, const std::string& kind, bool python);

}  // namespace chyle
