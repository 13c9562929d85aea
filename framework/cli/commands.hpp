#pragma once

#include <string>
#include <vector>

#include "import/import.hpp"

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

struct SweepOptions {
  std::string study;
  std::string out;
  std::vector<std::string> plugin_paths;
  int jobs = 0;  ///< 0 for one a core.
  bool slurm = false;
};

int run_command(const RunOptions& options);
int check_command(const RunOptions& options);
int resume_command(const RunOptions& options);
int import_command(const ImportOptions& options);
int plugins_command(const std::string& type, const std::vector<std::string>& plugin_paths);
int report_command(const std::vector<std::string>& folders, const std::string& out);
int sweep_command(const SweepOptions& options);
int sweep_task_command(const std::string& folder);
int schema_command(const std::vector<std::string>& plugin_paths);
int new_plugin_command(const std::string& path, const std::string& kind);

}  // namespace chyle
