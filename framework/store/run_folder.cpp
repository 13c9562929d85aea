#include "store/run_folder.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include <array>
#include <ctime>
#include <set>

#include "files/host.hpp"
#include "files/quoting.hpp"
#include "kernel/experiment.hpp"

namespace chyle {

namespace fs = std::filesystem;

namespace {

constexpr std::string_view lock_name = ".lock";

/// Whether it holds more than a run leaves that is killed before it has written its config.
bool holds_anything(const fs::path& folder) {
  const bool ours = fs::exists(folder / lock_name);
  for (const auto& entry : fs::directory_iterator(folder)) {
    const fs::path name = entry.path().filename();
    if (!ours || (name != lock_name && name != FolderLock::owner_file(lock_name) &&
                  name != "inputs" && name != draft_of("config.toml"))) {
      return true;
    }
  }
  return false;
}

}  // namespace

RunFolder::RunFolder(const fs::path& path)
    : path_(path), lock_(path / lock_name, "chyle process") {}

RunFolder RunFolder::create(const fs::path& path) {
  const auto require_empty = [&] {
    if (fs::exists(path) && (!fs::is_directory(path) || holds_anything(path))) {
      const bool run = fs::is_directory(path) && fs::exists(path / "config.toml");
      throw InputError(fmt::format(
          "{} already exists and is not empty, and results are never overwritten. Choose another "
          "--out{}",
          path.string(), run ? ", or go on with: chyle resume " + shell_word(path.string()) : "."));
    }
  };
  require_empty();
  make_folder(path);
  RunFolder folder(path);
  require_empty();  // another process may have come and gone
  return folder;
}

RunFolder RunFolder::create_dated(const fs::path& stem) {
  const std::time_t now = std::time(nullptr);
  std::tm local{};
  localtime_r(&now, &local);
  std::array<char, 32> stamp{};
  std::strftime(stamp.data(), stamp.size(), "%Y%m%d-%H%M%S", &local);
  const std::string name = fmt::format("{}-{}", stem.string(), stamp.data());
  fs::path path = name;
  for (int copy = 2; !make_folder(path); ++copy) {
    path = fmt::format("{}-{}", name, copy);
  }
  return create(path);
}

RunFolder RunFolder::open(const fs::path& path) {
  if (std::error_code ignored; !fs::is_regular_file(path / "config.toml", ignored)) {
    throw InputError(fmt::format(
        "{} is not a run folder: {}.", path.string(),
        fs::exists(path / "study.json", ignored)
            ? "it holds a study, which the same 'chyle sweep' goes on with"
        : fs::exists(path / "convergence.json", ignored)
            ? "it holds a convergence study, which the same 'chyle converge' goes on with"
            : "it has no config.toml"));
  }
  return RunFolder(path);
}

void RunFolder::adopt(const InputFiles& files, Config& config) const {
  std::map<fs::path, std::string> copies;
  std::set<std::string> scripts;
  for (const auto& [key, file] : files) {
    const auto [copy, is_new] =
        copies.emplace(file, fmt::format("inputs/{}/{}", key, file.filename().string()));
    if (is_new) {
      pinned().naming([&source = file, target = this->file(copy->second)] {
        make_folder(target.parent_path());
        fs::copy_file(source, target, fs::copy_options::overwrite_existing);
        File(target, O_RDONLY).sync();
      });
    }
    if (names_script(key)) {
      scripts.insert(copy->second);
      continue;
    }
    Value& value = config.tree.get_child(key).data();
    value.data = copy->second;
    value.folder = path_.string();
  }
  if (config.tree.count("plugin_path") > 0 || !scripts.empty()) {
    Value::List entries;
    for (const std::string& script : scripts) {
      entries.push_back({.data = script, .folder = path_.string()});
    }
    for (const auto& folder : plugin_folders(config.tree)) {
      if (!is_script(folder)) {
        entries.push_back({folder.string()});
      }
    }
    config.tree.put_child("plugin_path", SettingsTree(Value{entries}));
  }
}

}  // namespace chyle
