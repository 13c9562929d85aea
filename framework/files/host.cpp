#include "files/host.hpp"

namespace chyle {

Host& host() {
  static Host process = [] {
    std::error_code ignored;  // an interpreter may have been replaced since it started
    const auto program = std::filesystem::canonical("/proc/self/exe", ignored);
    return Host{program.parent_path().parent_path(), {program}};
  }();
  return process;
}

bool is_script(const std::filesystem::path& entry) {
  std::error_code ignored;
  return entry.extension() == ".py" && !is_directory(entry, ignored);
}

}  // namespace chyle
