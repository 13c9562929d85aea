#include "study/unrefined_parts.hpp"

#include <fmt/format.h>

#include <set>

#include "study/section.hpp"

namespace chyle {

Traits::Traits(const Experiment& experiment) : files(experiment.files) {
  const Model& model = *experiment.model;
  for (const std::string& name : model.points.structures()) {
    points[name] = model.points.regions().at(name).points.size();
  }
  for (const OpenPort& port : model.ports) {
    double& peak = port_peaks[port.source->key];
    for_each_cell(model.grid, [&](const Index& at) { peak = std::max(peak, port.footprint[at]); });
  }
}

std::vector<StudyWarning> unrefined_parts(const Config& config, const Traits& coarse,
                                          const Traits& fine, const std::string& four_cells) {
  std::vector<StudyWarning> warnings;
  std::set<std::string> fixed;
  for (const auto& [name, count] : coarse.points) {
    const std::string key = "structure." + name;
    if (2 * fine.points.at(name) >= 3 * count) {
      continue;
    }
    fixed.insert(name);
    std::string advice = "Derive their number from the parameter that sets the grid.";
    for (const char* setting : {".points", ".segments"}) {
      if (config.tree.get_child_optional(key + setting)) {
        advice = fmt::format("Leave the count to the grid, with --set {}{}=false.", key, setting);
      }
    }
    if (const auto file = coarse.files.find(key + ".file"); file != coarse.files.end()) {
      advice = fmt::format(
          "They come from the table {}. Give the shape as a curve that the grid samples.",
          file->second.filename().string());
    }
    warnings.push_back(
        {"fixed_points", key,
         fmt::format("The points of {} do not follow the grid: there are {}, and {} at half the "
                     "spacing. The error bars miss the error of their spacing, and on a finer "
                     "grid fluid may leak between them. {}",
                     key, count, fine.points.at(name), advice)});
  }
  for (const auto& [setting, file] : coarse.files) {
    const std::string key = setting.substr(0, setting.rfind('.'));
    const auto on = config.tree.get_child_optional(key + ".on");
    const std::string region = on ? plain_text(on->data()) : "";
    const auto other = fine.files.find(setting);
    if (!names_script(setting) && (key.starts_with("force.") || key.starts_with("source.")) &&
        other != fine.files.end() && other->second == file &&
        !fixed.contains(region.substr(0, region.find_first_of(".[")))) {
      warnings.push_back(
          {"fixed_table", key,
           fmt::format("{} reads the same table, {}, on every grid, so its rows may stand for "
                       "other points on each. Use a law that acts along a whole curve.",
                       key, file.filename().string())});
    }
  }
  for (const auto& [key, peak] : coarse.port_peaks) {
    if (fine.port_peaks.at(key) > 3 * peak) {
      warnings.push_back(
          {"shrinking_port", key,
           fmt::format(
               "The mouth of {0} is a few cells wide on every grid, so it narrows and "
               "resists more on a finer one: each grid has another model. Give the mouth "
               "a length, as with --set \"{0}.width={1}\", which is four of the config's cells.",
               key, four_cells)});
    }
  }
  return warnings;
}

}  // namespace chyle
