#include <pwd.h>
#include <unistd.h>

#include <algorithm>
#include <chyle/paths.hpp>
#include <cstdlib>
#include <vector>

namespace chyle {
namespace {

/// Empty if there is no such user. An empty name stands for the user who runs the program.
std::string home_of(const std::string& user) {
  const char* variable = std::getenv("HOME");
  if (user.empty() && variable != nullptr && *variable != '\0') {
    return variable;
  }
  passwd entry{};
  passwd* found = nullptr;
  std::vector<char> buffer(1 << 14);
  if (user.empty()) {
    getpwuid_r(getuid(), &entry, buffer.data(), buffer.size(), &found);
  } else {
    getpwnam_r(user.c_str(), &entry, buffer.data(), buffer.size(), &found);
  }
  return found != nullptr ? found->pw_dir : "";
}

}  // namespace

std::filesystem::path typed_path(const std::string& text, const std::filesystem::path& folder) {
  if (text.starts_with('~')) {
    const std::size_t slash = std::min(text.find('/'), text.size());
    if (const std::string home = home_of(text.substr(1, slash - 1)); !home.empty()) {
      return home + text.substr(slash);
    }
  }
  return folder / text;
}

}  // namespace chyle
