#include "kernel/catalog.hpp"

#include <fmt/ranges.h>

#include <boost/dll/shared_library.hpp>
#include <cstdlib>
#include <sstream>

#include "files/host.hpp"
#include "kernel/descriptor.hpp"

namespace chyle {

namespace fs = std::filesystem;

namespace {

/// Never unloaded: exceptions and vtables outlive the catalog.
boost::dll::shared_library& open_library(const fs::path& library) {
  static auto& loaded = *new std::deque<boost::dll::shared_library>;
  return loaded.emplace_back(library,
                             boost::dll::load_mode::rtld_now | boost::dll::load_mode::rtld_local);
}

}  // namespace

Catalog::Catalog(const std::vector<fs::path>& folders, const std::vector<Type>& given) {
  for (const Type& type : given) {
    add(type, "the caller");
  }
  for (const fs::path& folder : folders) {
    if (std::error_code ignored; !is_script(folder) && !fs::is_directory(folder, ignored)) {
      throw InputError(
          fmt::format("The plugin path {} is not a folder, nor a .py file.", folder.string()));
    }
    search(folder);
  }
  const char* variable = std::getenv("CHYLE_PLUGIN_PATH");
  std::istringstream list(variable != nullptr ? variable : "");
  for (std::string folder; std::getline(list, folder, ':');) {
    if (!folder.empty()) {  // an empty entry must not come to mean the working directory
      search(folder);
    }
  }
  search(host().prefix / "lib/chyle/plugins");
}

void Catalog::search(const fs::path& folder) {
  std::error_code error;
  const fs::path full = fs::weakly_canonical(fs::absolute(folder), error);
  if (std::ranges::count(folders_, full) > 0) {
    return;
  }
  folders_.push_back(full);
  if (is_script(full)) {
    if (!load_script) {
      throw InputError(
          fmt::format("{} is a plugin in Python, and this program has no interpreter. Install the "
                      "Python package, "
                      "as docs/installing.md says, and use the chyle command that comes with it.",
                      folder.string()));
    }
    Registry registry;
    load_script(full, registry);
    std::ranges::for_each(registry.types(), [&](const Type& type) { add(type, full); });
    return;
  }
  std::vector<fs::path> libraries;
  for (const auto& entry : fs::directory_iterator(full, error)) {
    if (entry.path().extension() == ".so" && entry.is_regular_file(error)) {
      libraries.push_back(entry.path());
    }
  }
  std::ranges::sort(libraries);
  for (const fs::path& library : libraries) {
    try {
      load(library);
    } catch (const std::exception& refusal) {
      warnings_.push_back(fmt::format("{} is not loaded: {}.", library.string(), refusal.what()));
    }
  }
}

void Catalog::load(const fs::path& library) {
  if (check_descriptor(library) != dimensions) {
    elsewhere_.push_back(library);
    return;
  }
  Registry registry;
  open_library(library).get<void(Registry&)>("chyle_register")(registry);
  std::ranges::for_each(registry.types(), [&](const Type& type) { add(type, library); });
}

void Catalog::add(const Type& type, const fs::path& library) {
  const auto earlier = std::ranges::find_if(entries_, [&](const Entry& entry) {
    return entry.type.kind == type.kind && entry.type.name == type.name;
  });
  if (earlier == entries_.end()) {
    entries_.push_back({type, library});
  } else {
    warnings_.push_back(
        fmt::format("The {} type '{}' is offered by both {} and {}. The first is used.",
                    name_of(type.kind), type.name, earlier->library.string(), library.string()));
  }
}

std::string Catalog::advice_if_elsewhere(Kind kind, const std::string& name) const {
  std::vector<Offer> offers;
  for (const fs::path& library : elsewhere_) {
    open_library(library).get<void(std::vector<Offer>&)>("chyle_list")(offers);
  }
  for (const Offer& offer : offers) {
    if (offer.kind != kind || name.empty() || (offer.name != name && offer.former_name != name)) {
      continue;
    }
    std::array<std::vector<std::string>, 2> others;  // for the same job, and for any other
    for (const auto& [type, library] : entries_) {
      if (type.kind == kind) {
        others[type.job == offer.job ? 0 : 1].push_back(type.name);
      }
    }
    const auto names = fmt::format("{}", fmt::join(others[others[0].empty() ? 1 : 0], ", "));
    return offer.instead.empty() ? "Here, choose from " + names + "." : offer.instead;
  }
  return {};
}

const Catalog::Entry& Catalog::find(Kind kind, const std::string& name,
                                    const Origin& origin) const {
  std::vector<std::string> names;
  const Entry* renamed = nullptr;
  for (const Entry& entry : entries_) {
    if (entry.type.kind == kind) {
      if (entry.type.name == name) {
        return entry;
      }
      names.push_back(entry.type.name);
      renamed = entry.type.former_name == name ? &entry : renamed;
    }
  }
  if (renamed != nullptr && !name.empty()) {
    return *renamed;
  }
  std::string advice = advice_if_elsewhere(kind, name);
  if (dimensions == 3 && !advice.empty()) {
    throw InputError(origin, fmt::format("The {} type '{}' is for flat boxes alone, not 3D. {}",
                                         name_of(kind), name, advice));
  }
  advice = advice.empty() ? suggestion(name, names) : " There is one for 3D boxes alone. " + advice;
  std::string message =
      fmt::format("No plugin offers a {} of type '{}'.{}\nSearched:", name_of(kind), name, advice);
  for (const fs::path& folder : folders_) {
    message += "\n  " + folder.string();
  }
  throw InputError(origin, message +
                               "\nFor a plugin of your own, name its folder, or its .py file, with "
                               "--plugin-path, or with plugin_path in the config.");
}

}  // namespace chyle
