#include "study/study_folder.hpp"

#include <fmt/format.h>

#include <chyle/errors.hpp>

namespace chyle {

namespace fs = std::filesystem;

fs::path StudyFolder::now() const {
  if (const auto name = *locked ? (*locked)->name() : path) {
    return *name;
  }
  throw std::runtime_error(fmt::format(
      "{} was deleted, or moved out of sight, while the study was at work in it.", path.string()));
}

FolderLock StudyFolder::lock() const {
  const fs::path file = path / ".sweep.lock";
  if (fs::exists(path) && !(fs::is_directory(path) && fs::is_empty(path)) && !fs::exists(file) &&
      !fs::exists(index()) && !fs::exists(convergence())) {
    throw InputError(
        fmt::format("{} holds something other than a study, and nothing is ever "
                    "overwritten. Choose another --out.",
                    path.string()));
  }
  make_folder(path);
  FolderLock lock(file, "sweep");
  *locked = lock.folder();
  return lock;
}

}  // namespace chyle
