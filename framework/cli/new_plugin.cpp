#include <fmt/format.h>

#include <boost/algorithm/string/replace.hpp>
#include <chyle/text.hpp>

#include "cli/commands.hpp"
#include "cli/load_plugins.hpp"
#include "files/file.hpp"
#include "files/host.hpp"
#include "files/quoting.hpp"

namespace chyle {
namespace {

namespace fs = std::filesystem;

Kind kind_named(const std::string& name) {
  std::vector<std::string> names;
  for (int index = 0; index <= static_cast<int>(Kind::diagnostic); ++index) {
    if (names.emplace_back(name_of(static_cast<Kind>(index))) == name) {
      return static_cast<Kind>(index);
    }
  }
  throw InputError(fmt::format("--kind cannot be '{}'.{}", name, suggestion(name, names)));
}

/// It names a CMake target, a library and a type.
void require_usable_name(const std::string& name, Kind kind) {
  const auto plain = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_' || c == '-'; };
  if (name.empty() || name.size() > 100 || !std::ranges::all_of(name, plain) ||
      std::isalpha(static_cast<unsigned char>(name.front())) == 0) {
    throw InputError(fmt::format(
        "A plugin cannot be named '{}': use a letter, and then up to 99 letters, digits, _ and -.",
        excerpt(name)));
  }
  constexpr std::array<std::string_view, 10> reserved{
      "all",     "clean",          "edit_cache", "help",          "install",
      "package", "package_source", "preinstall", "rebuild_cache", "test"};
  if (std::ranges::count(reserved, name) > 0) {
    throw InputError(fmt::format("CMake keeps the name '{0}' for itself. Try my_{0}.", name));
  }
  const Catalog catalog = load_plugins({});
  for (const auto& [type, library] : catalog.entries()) {
    if (type.kind == kind && (type.name == name || type.former_name == name)) {
      throw InputError(fmt::format("{0} already offers the {1} type '{2}'. Try my_{2}.",
                                   library.string(), name_of(kind), name));
    }
  }
}

using Files = std::map<fs::path, std::string>;  // texts, by name

Files cpp_starter(const fs::path& starters, const std::string& kind) {
  Files files;
  for (const fs::path& part : {starters / "project", starters / kind}) {
    for (const fs::path& file : fs::directory_iterator(part)) {
      files[file.filename()] = read_text(file, 1);
    }
  }
  if (const fs::path solid = starters / "3d" / (kind + ".toml"); dimensions == 3 && exists(solid)) {
    files["example.toml"] = read_text(solid, 1);  // parts and networks need no grid, and have none
  }
  return files;
}

/// It has the settings of the starter in C++, and so shares its example.
Files python_starter(const fs::path& starters, const std::string& kind) {
  const fs::path script = starters / "python" / (kind + ".py");
  if (dimensions == 3) {
    throw InputError("Plugins in Python serve flat configs alone. Leave out --python or --3d.");
  }
  if (!exists(script)) {
    throw InputError(fmt::format(
        "A {} cannot be written in Python. Leave out --python, or choose force, source, schedule, "
        "structure or diagnostic.",
        kind));
  }
  std::string example = read_text(starters / kind / "example.toml", 1);
  boost::replace_first(example, "\nunits = ", "\nplugin_path = \"plugin.py\"\nunits = ");
  return {{"plugin.py", read_text(script, 1)}, {"example.toml", example}};
}

}  // namespace

int new_plugin_command(const std::string& path, const std::string& kind, bool python) {
  const fs::path folder = path.ends_with('/') ? fs::path(path).parent_path() : fs::path(path);
  const std::string name = folder.filename().string();
  require_usable_name(name, kind_named(kind));
  if (exists(folder) && !(is_directory(folder) && is_empty(folder))) {
    throw InputError(
        fmt::format("{} exists already, and is left as it is. Choose another name.", path));
  }

  const std::string prefix = shell_word(host().prefix.string());
  const fs::path starters = host().prefix / "share/chyle/template";
  if (!is_directory(starters / kind)) {
    throw std::runtime_error(
        fmt::format("This install is not whole: {} is missing.", (starters / kind).string()));
  }
  auto files = python ? python_starter(starters, kind) : cpp_starter(starters, kind);
  make_folder(folder);
  for (auto& [file, text] : files) {
    boost::replace_all(text, "starter", name);
    boost::replace_all(text, "@KIND@", kind);
    boost::replace_all(text, "@DIMENSIONS@", dimensions == 3 ? "2 3" : "2");
    boost::replace_all(text, "@PREFIX@", prefix);
    replace_file(folder / file, text);
  }
  if (python) {
    fmt::print(
        "Wrote the {0} plugin {1}/plugin.py. To run it{2}:\n\n  chyle run {1}/example.toml\n", kind,
        shell_word(folder.string()),
        Catalog::load_script ? "" : ", with the chyle command of the Python package");
    return 0;
  }
  fmt::print(
      "Wrote the {0} plugin {1}. To build, test and run it:\n\n"
      "  cmake -S {1} -B {1}/build -DCMAKE_PREFIX_PATH={2}\n"
      "  cmake --build {1}/build && ctest --test-dir {1}/build\n"
      "  chyle run {1}/example.toml --plugin-path {1}/build\n",
      kind, shell_word(folder.string()), prefix);
  return 0;
}

}  // namespace chyle
