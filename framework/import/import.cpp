#include "import/import.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <chyle/text.hpp>
#include <cmath>

#include "config/config.hpp"
#include "import/case_writer.hpp"
#include "import/readers.hpp"
#include "import/refine.hpp"

namespace chyle {
namespace {

namespace fs = std::filesystem;

/// 0 where the flag is not given.
double flag_value(const std::string& flag, const std::string& text, const std::string& unit) {
  if (text.empty()) {
    return 0;
  }
  double value = 0;
  try {
    value = notation().quantity({decode_text(text, flag), {}, true}, unit);
  } catch (const InputError& error) {
    throw InputError(flag + " " + error.what());
  }
  if (value <= 0 && flag != "--origin") {
    throw InputError(fmt::format("{} must be more than 0, but is {}.", flag, text));
  }
  return value;
}

Case from_flags(const ImportOptions& options) {
  const auto pair = [](const char* flag, const std::vector<std::string>& texts, const char* unit) {
    return texts.empty() ? Case::Pair{}
                         : Case::Pair{flag_value(flag, texts.at(0), unit),
                                      flag_value(flag, texts.at(1), unit)};
  };
  return {.density = flag_value("--density", options.density, "kg/m^3"),
          .viscosity = flag_value("--viscosity", options.viscosity, "Pa s"),
          .step = flag_value("--step", options.step, "s"),
          .end = flag_value("--end", options.end, "s"),
          .size = pair("--size", options.size, "m"),
          .origin = pair("--origin", options.origin, "m"),
          .cells = pair("--cells", options.cells, "")};
}

/// The file that was named, or a folder's input2d, or its only file whose name starts so.
std::optional<fs::path> find_input(const fs::path& named) {
  std::error_code failed;
  const auto refuse_3d = [](const fs::path& file) {
    if (file.filename().string().starts_with("input3d")) {
      throw InputError({file.string()}, "this case has three dimensions, and Chyle has two.");
    }
  };
  if (fs::is_regular_file(named, failed)) {
    refuse_3d(named);
    return named;
  }
  if (!fs::is_directory(named, failed)) {
    throw InputError({named.string()}, "there is no such folder.");
  }
  if (auto usual = find_file(named / "input2d")) {
    return usual;
  }
  std::vector<std::string> inputs;
  for (const fs::path& file : files_in(named)) {
    if (file.filename().string().starts_with("input2d")) {
      inputs.push_back(file.string());
    }
  }
  if (inputs.size() > 1) {
    throw InputError({named.string()}, fmt::format("there are several input files. Name one in "
                                                   "place of the folder: {}.",
                                                   fmt::join(inputs, ", ")));
  }
  if (!inputs.empty()) {
    return inputs[0];
  }
  std::ranges::for_each(files_in(named), refuse_3d);
  return std::nullopt;
}

/// Such as scripts that made the tables, and tables that the input file does not turn on.
void list_other_files(Case& model, const fs::path& folder) {
  for (const fs::path& file : files_in(folder)) {
    if (const std::string name = file.filename().string();
        !model.files.contains(file) && !name.starts_with('.')) {
      model.other_files.push_back(name);
    }
  }
}

std::string edges_of(const Case& model) {
  std::vector<std::string> sides;
  for (std::size_t side = 0; side < model.sides.size(); ++side) {
    sides.push_back(fmt::format("{} {}", Case::side_names[side], model.sides[side].kind));
  }
  return model.periodic(0) && model.periodic(1) ? "periodic"
                                                : fmt::format("{}", fmt::join(sides, ", "));
}

Case read_case(const ImportOptions& options) {
  const auto file = find_input(options.folder);
  if (!file) {
    Case model = read_ibamr(from_flags(options), InputFile(), options.folder, options);
    list_other_files(model, options.folder);
    return model;
  }
  const InputFile input(*file);
  Case model = input.dialect() == InputFile::Dialect::ib2d
                   ? read_ib2d(from_flags(options), input, *file, options)
                   : read_ibamr(from_flags(options), input, file->parent_path(), options);
  model.files.insert(file->parent_path() / file->filename());
  list_other_files(model, file->parent_path());
  return model;
}

/// Refuses here what `chyle run` would refuse later.
void check(const Case& model, const Origin& origin) {
  for (const auto& [name, value] : {std::pair{"density", model.density},
                                    {"viscosity", model.viscosity},
                                    {"time step", model.step},
                                    {"end time", model.end},
                                    {"box's length", model.size[0]},
                                    {"box's height", model.size[1]},
                                    {"side of a cell", model.scale}}) {
    if (!std::isfinite(value) || value <= 0) {
      throw InputError(origin, fmt::format("the {} must be more than 0, but is {}.", name, value));
    }
  }
  const auto [nx, ny] = model.cells;
  if (nx != std::floor(nx) || ny != std::floor(ny) || std::min(nx, ny) < 2 * Grid::ghosts ||
      nx * ny > Grid::most_cells) {
    throw InputError(origin, fmt::format("the grid has {} x {} cells. Each must be a whole number "
                                         "from {}, within the limit of {} cells in all. Give "
                                         "others by --cells.",
                                         nx, ny, 2 * Grid::ghosts, Grid::most_cells));
  }
  for (const Case::Body& body : model.bodies) {
    if (body.points.size() == 0) {
      throw InputError(origin, fmt::format("{}.vertex has no points.", body.name));
    }
    for (int row = 0; row < body.points.size(); ++row) {
      for (const int axis : {0, 1}) {
        const double along = (body.points(row, axis) - model.origin[axis]) / model.size[axis];
        if (!std::isfinite(along) || (!model.periodic(axis) && (along < 0 || along > 1 + 1e-12))) {
          throw InputError(body.points.origin(row), "this point is outside the box.");
        }
      }
    }
  }
}

std::vector<std::string> findings(const Case& model) {
  std::vector<std::string> lines{
      fmt::format("An {} case, taken as SI on a depth of 1 m.", model.program),
      fmt::format("  box    {:g} x {:g} m, in {} x {} cells, {}", model.size[0], model.size[1],
                  model.cells[0], model.cells[1], edges_of(model)),
      fmt::format("  fluid  {:g} kg/m^3, {:g} Pa s", model.density, model.viscosity),
      fmt::format("  time   {:g} s, in steps of {:g} s", model.end, model.step)};
  for (const Case::Body& body : model.bodies) {
    lines.push_back(fmt::format("  {}: {} points", excerpt(body.name), body.points.size()));
    for (const Case::Law& law : body.laws) {
      std::string noun = law.name;
      std::replace(noun.begin(), noun.end(), '_', ' ');
      lines.back() += fmt::format(", {} {}", law.table.size(), noun);
    }
  }
  if (model.tracers) {
    lines.push_back(fmt::format("  {} tracers", model.tracers->size()));
  }
  if (const auto& scalar = model.concentration) {
    lines.push_back(fmt::format("  a concentration, of diffusivity {:g} m^2/s{}{}",
                                scalar->diffusivity,
                                scalar->flux.empty() ? "" : ", with a source on the points",
                                scalar->gravity[0].empty() ? "" : ", and with weight"));
  }
  lines.insert(lines.end(), model.notes.begin(), model.notes.end());
  if (!model.unused_constants.empty()) {
    lines.push_back(fmt::format("Not used, since no block reads them: {}.",
                                fmt::join(model.unused_constants, ", ")));
  }
  if (!model.other_files.empty()) {
    lines.push_back(fmt::format("Not used, since the input file does not call for them: {}.",
                                fmt::join(model.other_files, ", ")));
  }
  return lines;
}

}  // namespace

ImportReport import_case(const ImportOptions& options) {
  std::error_code failed;
  if (fs::exists(fs::symlink_status(options.out, failed)) ||
      !fs::path(options.out).has_filename()) {
    throw InputError({options.out},
                     "this exists or is a folder, and is never overwritten. Give "
                     "--out the name of a new file.");
  }
  Case model = read_case(options);
  std::vector<std::string> left_out = model.unsupported;
  left_out.insert(left_out.end(), model.doubts.begin(), model.doubts.end());
  if (!model.unsupported.empty() && !options.skip_unsupported) {
    throw InputError({options.folder},
                     fmt::format("this case uses what Chyle cannot run:\n  {}\nNothing was "
                                 "written. Add --skip-unsupported to import the rest.",
                                 fmt::join(left_out, "\n  ")));
  }
  check(model, {options.folder});
  if (options.refine > 1) {
    refine_case(model, options.refine);
  }
  ImportReport report{findings(model), model.warnings};
  for (const std::string& feature : left_out) {
    report.warnings.push_back("warning: left out " + feature);
  }
  const auto written = write_case(model, options.out);
  report.findings.push_back(fmt::format("Wrote {}, with {} table{} beside it.", options.out,
                                        written.size() - 1, written.size() == 2 ? "" : "s"));
  return report;
}

}  // namespace chyle
