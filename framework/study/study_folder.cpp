#include "study/study_folder.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include <chyle/errors.hpp>

namespace chyle {

namespace fs = std::filesystem;

File StudyFolder::lock() const {
  const fs::path file = path / ".sweep.lock";
  if (fs::exists(path) && !(fs::is_directory(path) && fs::is_empty(path)) && !fs::exists(file) &&
      !fs::exists(index())) {
    throw InputError(
        fmt::format("{} holds something other than a study, and nothing is ever "
                    "overwritten. Choose another --out.",
                    path.string()));
  }
  make_folder(path);
  File lock(file, O_RDWR | O_CREAT);
  if (!lock.try_lock()) {
    throw InputError(fmt::format("{} is in use: another sweep is writing it.", path.string()));
  }
  return lock;
}

}  // namespace chyle
