#pragma once

#include <filesystem>
#include <string>

#include "files/file.hpp"
#include "files/folder_lock.hpp"

namespace chyle {

/// Where things lie in a sweep's --out folder. A run is known by the name of its own folder.
struct StudyFolder {
  std::filesystem::path path;

  [[nodiscard]] std::filesystem::path results() const { return path / "results.csv"; }
  [[nodiscard]] std::filesystem::path fits() const { return path / "fits.csv"; }
  [[nodiscard]] std::filesystem::path index() const { return path / "study.json"; }
  [[nodiscard]] std::filesystem::path convergence() const { return path / "convergence.json"; }
  [[nodiscard]] std::filesystem::path report() const { return path / "report.html"; }
  [[nodiscard]] std::filesystem::path slurm() const { return path / ".slurm"; }
  [[nodiscard]] std::filesystem::path run(const std::string& name) const { return path / name; }

  /// Holds a run's config and inputs as they were checked, until the run has its own.
  [[nodiscard]] std::filesystem::path queued(const std::string& name) const {
    return path / ".queue" / name;
  }

  /// What a run printed, if its last process ended badly.
  [[nodiscard]] std::filesystem::path log(const std::string& name) const {
    return path / ".queue" / (name + ".log");
  }

  /// Makes the folder if need be, and keeps other sweeps out for as long as the result lives.
  /// Throws an InputError if one is at work, or if the folder holds something else.
  [[nodiscard]] FolderLock lock() const;
};

}  // namespace chyle
