#include "study/study_folder.hpp"

#include <fmt/format.h>

#include <chyle/errors.hpp>

namespace chyle {

namespace fs = std::filesystem;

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
  return {file, "sweep"};
}

}  // namespace chyle
