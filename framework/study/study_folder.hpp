#pragma once

#include <filesystem>
#include <string>

#include "files/file.hpp"
#include "files/folder_lock.hpp"

namespace chyle {

/// Where things lie in a sweep's --out folder. A run is known by the name of its own folder.
struct StudyFolder {
  std::filesystem::path path;  ///< As it was named. Write through now().
  /// The folder itself, once lock() has taken it. All copies share it.
  std::shared_ptr<std::shared_ptr<const PinnedFolder>> locked =
      std::make_shared<std::shared_ptr<const PinnedFolder>>();

  /// Where the folder that was locked has been moved to, or else `path`. Throws if it is gone.
  [[nodiscard]] std::filesystem::path now() const;

  [[nodiscard]] std::filesystem::path results() const { return now() / "results.csv"; }
  [[nodiscard]] std::filesystem::path fits() const { return now() / "fits.csv"; }
  [[nodiscard]] std::filesystem::path index() const { return now() / "study.json"; }
  [[nodiscard]] std::filesystem::path convergence() const { return now() / "convergence.json"; }
  [[nodiscard]] std::filesystem::path report() const { return now() / "report.html"; }
  [[nodiscard]] std::filesystem::path slurm() const { return now() / ".slurm"; }
  [[nodiscard]] std::filesystem::path run(const std::string& name) const { return now() / name; }

  /// Holds a run's config and inputs as they were checked, until the run has its own.
  [[nodiscard]] std::filesystem::path queued(const std::string& name) const {
    return now() / ".queue" / name;
  }

  /// What a run printed, if its last process ended badly.
  [[nodiscard]] std::filesystem::path log(const std::string& name) const {
    return now() / ".queue" / (name + ".log");
  }

  /// Makes the folder if need be, and keeps other sweeps out for as long as the result lives.
  /// Throws an InputError if one is at work, or if the folder holds something else.
  [[nodiscard]] FolderLock lock() const;
};

}  // namespace chyle
