#include "report/report.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <chyle/errors.hpp>
#include <fstream>
#include <nlohmann/json.hpp>
#include <sstream>

#include "config/config.hpp"
#include "config/toml_writer.hpp"
#include "files/json_file.hpp"
#include "files/run_summary.hpp"
#include "report/animation.hpp"
#include "report/assets.hpp"
#include "report/page.hpp"
#include "report/solid.hpp"
#include "report/thinned_series.hpp"

namespace chyle {
namespace {

namespace fs = std::filesystem;
using Json = nlohmann::ordered_json;

// A run's share of a page. In base64 these come to 9.5 MB, and the scripts add 0.3 MB.
constexpr std::size_t animation_bytes = 5'100'000;
constexpr std::size_t solid_bytes = 9'000'000;  // a 3D run has these too
constexpr std::size_t series_values = 500'000;
constexpr std::size_t most_rows = 6'000;
constexpr std::size_t full_shares = 3;  // any more runs divide this many between them

std::size_t add_blob(Page& page, Spool::Blob blob) {
  page.blobs.push_back(blob);
  return page.blobs.size() - 1;
}

void add_series(const fs::path& folder, double share, Json& run, Page& page, Spool& spool) {
  Json listed = std::move(run["summary"]["series"]);
  run["summary"].erase("series");
  const auto for_each_file = [&](auto visit) {
    for (auto& [name, entry] : listed.items()) {
      try {
        if (!entry.is_null()) {
          visit(name, folder / fs::path(name + ".csv").filename(), entry);
        }
      } catch (const InputError& error) {
        run["damage"].push_back(error.what());
        entry = nullptr;
      }
    }
  };
  std::size_t columns = 0;
  for_each_file([&](const std::string&, const fs::path& file, Json& entry) {
    entry["header"] = read_series_header(file);
    columns += entry["header"].size();
  });
  for_each_file([&](const std::string& name, const fs::path& file, Json& entry) {
    const auto rows = static_cast<std::size_t>(share * series_values) / columns;
    const auto series = read_thinned_series(file, std::clamp<std::size_t>(rows, 30, most_rows));
    entry["name"] = name;
    entry["rows"] = series.rows_in_file;
    entry["thinned"] = series.thinned;
    const auto* bytes = reinterpret_cast<const char*>(series.values.data());
    entry["blob"] = add_blob(page, spool.add({bytes, series.values.size() * sizeof(float)}));
    run["series"].push_back(entry);
  });
}

void add_animation(const fs::path& folder, double share, Json& run, Page& page, Spool& spool) {
  const auto animation =
      read_animation(folder / "fields", static_cast<std::size_t>(share * animation_bytes), spool);
  run["frames_in_folder"] = animation.frames_in_folder;
  if (!animation.damage.empty()) {
    run["damage"].push_back(animation.damage);
  }
  for (const auto& frame : animation.frames) {
    run["frames"].push_back({{"time", frame.time},
                             {"cells", frame.cells},
                             {"box", frame.box},
                             {"mirrored", frame.mirrored},
                             {"ranges", frame.ranges},
                             {"scalars", frame.scalars},
                             {"point_box", frame.point_box},
                             {"paths", frame.paths},
                             {"point_values", frame.point_values},
                             {"blob", add_blob(page, frame.bytes)}});
    if (!frame.plane.empty()) {
      run["frames"].back()["slice"] = {frame.plane, frame.level};
    }
  }
}

void add_solid(const fs::path& folder, double share, Json& run, Page& page, Spool& spool) {
  const Solid solid =
      read_solid(folder / "fields", static_cast<std::size_t>(share * solid_bytes), spool);
  if (!solid.damage.empty() && std::ranges::count(run["damage"], Json(solid.damage)) == 0) {
    run["damage"].push_back(solid.damage);
  }
  if (solid.frames.empty()) {
    return;
  }
  page.in_3d = true;
  run["solid"] = {{"points", solid.points},
                  {"triangles", solid.triangles},
                  {"segments", solid.segments},
                  {"blob", add_blob(page, solid.mesh)}};
  for (const Solid::Frame& frame : solid.frames) {
    run["solid"]["frames"].push_back({{"time", frame.time},
                                      {"points", frame.points},
                                      {"ranges", frame.ranges},
                                      {"point_values", frame.point_values},
                                      {"blob", add_blob(page, frame.bytes)}});
  }
}

void list_settings(const SettingsTree& table, const std::string& prefix, Json& settings) {
  for (const auto& [key, node] : table) {
    if (const auto* text = std::get_if<std::string>(&node.data().data)) {
      settings[prefix + key] = *text;
    } else if (!std::holds_alternative<std::monostate>(node.data().data)) {
      settings[prefix + key] = toml_value(node.data());
    }
    list_settings(node, prefix + key + ".", settings);
  }
}

/// Every key of the run's config, and a checksum of each file that it took along.
void add_settings(const fs::path& folder, Json& run) {
  if (!exists(folder / "config.toml")) {
    return;
  }
  try {
    Config config = load_config(folder / "config.toml");
    config.tree.erase("title");
    Json settings = Json::object();
    list_settings(config.tree, "", settings);
    for (Json& value : settings) {
      const std::string name = value;
      if (std::error_code ignored;
          name.starts_with("inputs/") && is_regular_file(folder / name, ignored)) {
        std::ostringstream bytes;
        bytes << std::ifstream(folder / name).rdbuf();
        value = fmt::format("{} (contents {:08x})", name,
                            std::hash<std::string_view>{}(bytes.view()) & 0xffff'ffffU);
      }
    }
    run["settings"] = settings;
  } catch (const InputError& error) {
    run["damage"].push_back(error.what());
  }
}

/// Each folder's name, with as many of its parents as it takes to tell the folders apart.
std::vector<std::string> names_of(const std::vector<fs::path>& runs) {
  std::vector<fs::path> folders;
  folders.reserve(runs.size());
  for (const auto& run : runs) {
    folders.push_back((fs::absolute(run) / "").lexically_normal().parent_path());
  }
  std::vector<std::string> names;
  for (const auto& folder : folders) {
    fs::path name = folder.filename();
    const auto shares_name = [&](const fs::path& other) {
      return other != folder && other.string().ends_with("/" + name.string());
    };
    for (auto above = folder.parent_path();
         above.has_filename() && std::ranges::any_of(folders, shares_name);
         above = above.parent_path()) {
      name = above.filename() / name;
    }
    names.push_back(name.string());
  }
  return names;
}

}  // namespace

void write_report(const std::vector<fs::path>& runs, const fs::path& file) {
  Page page{.title = fmt::format("A comparison of {} runs", runs.size()),
            .script = assets::run_script()};
  Spool& spool = page.spool.emplace(draft_of_page(file));
  const double share = std::min(1.0, double{full_shares} / static_cast<double>(runs.size()));
  const auto names = names_of(runs);
  Json data = Json::array();
  for (std::size_t i = 0; i < runs.size(); ++i) {
    Json run = {{"name", names[i]},
                {"summary", read_run_summary(runs[i])},
                {"series", Json::array()},
                {"frames", Json::array()},
                {"damage", Json::array()}};
    if (runs.size() == 1) {
      page.title = run["summary"].value("title", "");
      page.title = page.title.empty() ? names[i] : page.title;
    } else {
      add_settings(runs[i], run);
    }
    add_series(runs[i], share, run, page, spool);
    add_animation(runs[i], share, run, page, spool);
    add_solid(runs[i], share / static_cast<double>(std::min(runs.size(), full_shares)), run, page,
              spool);
    data.push_back(std::move(run));
  }
  page.json = json_text({{"title", page.title}, {"runs", std::move(data)}});
  write_page(page, file);
}

}  // namespace chyle
