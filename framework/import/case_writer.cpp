#include "import/case_writer.hpp"

#include <fmt/compile.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cerrno>
#include <chyle/table_formats.hpp>
#include <chyle/text.hpp>
#include <cstdio>
#include <cstring>
#include <deque>
#include <set>

#include <chyle/characters.hpp>
#include "config/template.hpp"
#include "config/toml_writer.hpp"
#include "files/file.hpp"
#include "import/curves.hpp"

namespace chyle {
namespace {

namespace fs = std::filesystem;

std::string quoted_text(const std::string& text) {
  return toml_value(escaped({decode_text(text, text)}));
}

/// Wrapped to the width of a page.
std::string comment(const std::string& text, const std::string& indent = "") {
  std::string lines = "# " + indent;
  std::size_t line_start = 0;
  for (const char c : decode_text(text, text)) {
    const bool blank = static_cast<unsigned char>(c) <= ' ' || c == '\x7F';
    if (blank && lines.size() - line_start > 84) {
      line_start = lines.size();
      lines += "\n# " + indent + indent;
    } else {
      lines += blank ? ' ' : c;
    }
  }
  return lines + '\n';
}

std::string csv_text(const Table& table) {
  const auto& columns = table.format().columns;
  std::string text;
  for (const auto& column : columns) {
    text += column.name + (&column == &columns.back() ? '\n' : ',');
  }
  const int width = static_cast<int>(columns.size());
  for (int row = 0; row < table.size(); ++row) {
    for (int column = 0; column < width; ++column) {
      fmt::format_to(std::back_inserter(text), FMT_COMPILE("{}"), table(row, column));
      text += column + 1 == width ? '\n' : ',';
    }
  }
  return text;
}

/// The config's text, and the tables that it names.
class Draft {
public:
  Draft(const Case& model, fs::path config) : model_(model), config_(std::move(config)) {
    add_heading();
    add_flow();
    for (const Case::Body& body : model.bodies) {
      add_body(body);
    }
    if (model.concentration) {
      add_concentration(*model.concentration);
    }
    if (model.tracers && model.tracers->size() > 0) {
      add("\n[diagnostic.tracers]\ntype = \"tracer_table\"\nfile = {}\n",
          add_table("tracers", *model.tracers));
    }
    text += model.bodies.empty() ? "\n[diagnostic.flow]\ntype = \"mean_velocity\"\n"
                                 : "\n[diagnostic.shape]\ntype = \"extent\"\n";
    text += "\n[diagnostic.fields]\ntype = \"vtk\"\n";
  }

  std::string text;
  std::vector<std::pair<fs::path, const Table*>> tables;

private:
  static constexpr const char* marker =
      "# YOUR FORMULA GOES HERE, in place of the case's own code: see docs/coming-from-ib2d.md.\n";

  template <class... Arguments>
  void add(fmt::format_string<Arguments...> format, Arguments&&... arguments) {
    text += fmt::format(format, std::forward<Arguments>(arguments)...);
  }

  /// Returns the file's name, in quotes.
  std::string add_table(const std::string& name, const Table& table) {
    const std::string file = fmt::format("{}.{}.csv", config_.stem().string(), name);
    tables.emplace_back(config_.parent_path() / file, &table);
    return quoted_text(file);
  }

  void add_heading() {
    for (const auto& [features, effect] :
         {std::pair{&model_.unsupported, "so that the results will differ"},
          std::pair{&model_.doubts, "which may not matter"}}) {
      if (!features->empty()) {
        add("# LEFT OUT of the original case, {}:\n", effect);
        for (const std::string& feature : *features) {
          text += comment(feature, "  ");
        }
        text += "#\n";
      }
    }
    add("# Imported from {}, whose numbers are taken as SI, on a depth of 1 m.\n", model_.program);
    for (const std::string& note : model_.notes) {
      text += comment(note);
    }
    text += "# The CSV tables beside this file count points from 0.\n";
    add("title = {}\nunits = \"SI\"\n", quoted_text(model_.title));
    if (model_.scale != 1) {
      add("\n[parameters]\nds = {}  # IB2d multiplies every force by half a cell's side\n",
          toml_value({model_.scale}));
    }
  }

  void add_side(const char* name, const Case::Side& side) {
    if (side.kind != "periodic") {
      add("{} = \"{}\"\n", name, side.kind);
    }
    if (side.speed != 0) {
      add("{}_speed = {}\n", name, toml_value({side.speed}));
    }
    if (side.kind == "velocity") {
      add("{}_velocity = [\"({}) m/s\", \"({}) m/s\"]\n", name, side.velocity[0], side.velocity[1]);
    }
    if (!side.pressure.empty()) {
      add("{}_pressure = \"({}) Pa\"\n", name, side.pressure);
    }
  }

  void add_flow() {
    const auto pair = [](const Case::Pair& both) {
      return fmt::format("[{}, {}]", toml_value({both[0]}), toml_value({both[1]}));
    };
    add("\n[domain]\nsize = {}\ncells = [{}]\ndepth = 1.0\n", pair(model_.size),
        fmt::join(model_.cells, ", "));
    if (model_.origin != Case::Pair{}) {
      add("origin = {}\n", pair(model_.origin));
    }
    for (std::size_t side = 0; side < model_.sides.size(); ++side) {
      add_side(Case::side_names[side], model_.sides[side]);
    }
    add("\n[fluid]\ntype = \"fft_projection\"\ndensity = {}\nviscosity = {}\n",
        toml_value({model_.density}), toml_value({model_.viscosity}));
    add("\n[time]\ntype = \"midpoint\"\n{}step = {}\nend = {}\n",
        model_.automatic_step ? "step = \"auto\"\nmax_" : "", toml_value({model_.step}),
        toml_value({model_.end}));
    add("\n[coupling]\ntype = \"{}\"\n", model_.coupling);
    if (model_.frame_interval > 0 && model_.frame_interval < model_.end) {
      add("\n[output]\nevery = {:.15g}\n", model_.frame_interval);
    }
  }

  /// A name that can be a key and a region, and that no other body has.
  std::string unique_name(const std::string& original) {
    std::string name = original.substr(0, 60);
    std::replace_if(
        name.begin(), name.end(), [](char c) { return !is_name_character(c); }, '_');
    name.insert(0, name.empty() || !is_letter(name[0]) ? "body_" : "");
    const std::string base = name;
    for (int copy = 2; !names_.insert(name).second; ++copy) {
      name = fmt::format("{}_{}", base, copy);
    }
    return name;
  }

  /// Each example changes nothing until it is edited.
  void mark_formula(const std::string& type) {
    text += marker;
    if (type == "muscle_table" || type == "three_element_table") {
      add("activation = \"0 * t\"\n{}", type == "muscle_table" ? "" : "parallel = \"0 * t\"\n");
      return;
    }
    add("# {}\n# active_rows = [1, 10]  # if only these rows of the table change\n",
        type == "target_table"    ? R"x(target = ["(x + 0 * t) m", "(y + 0 * t) m"])x"
        : type == "beam_table"    ? R"x(active_curvature = ["(0 * t) m", "(0 * t) m"])x"
        : type == "torsion_table" ? R"x(active_curvature = "(0 * t) m^2")x"
                                  : R"x(active_length = "1 + 0 * t")x");
  }

  void add_concentration(const Case::Concentration& scalar) {
    add("\n[scalar.concentration]\ntype = \"solute\"\ndiffusivity = {}\ninitial_file = {}\n",
        toml_value({scalar.diffusivity}), add_table("concentration", scalar.values));
    if (!scalar.flux.empty()) {
      add("\n[source.secretion]\ntype = \"secretion\"\non = \"{}\"\nscalar = \"concentration\"\n"
          "flux = \"{}\"\n{}",
          *names_.begin(), scalar.flux,
          model_.bodies[0].neighbours ? ""
          : model_.scale != 1         ? "area = \"${ds}\"\n"
                                      : "area = 1\n");
    }
    if (!scalar.gravity[0].empty()) {
      add("\n[source.buoyancy]\ntype = \"buoyancy\"\nscalar = \"concentration\"\nexpansion = {}\n"
          "{}gravity = [\"{}\", \"{}\"]\nweight = \"{}\"\n",
          toml_value({scalar.expansion}), scalar.gravity_is_known ? "" : marker, scalar.gravity[0],
          scalar.gravity[1], scalar.region);
    }
    text += "\n[diagnostic.concentration]\ntype = \"scalar_total\"\nscalar = \"concentration\"\n";
  }

  void add_body(const Case::Body& body) {
    const std::string name = unique_name(body.name);
    const std::string prefix = model_.bodies.size() > 1 ? name + "-" : "";
    add("\n[structure.{}]\ntype = \"point_table\"\nfile = {}\n", name,
        add_table(prefix + "points", body.points));
    if (made_.emplace_back(curve_links(body, model_)).size() > 0) {
      add("links = {}  # the curves, which are drawn and checked\n",
          add_table(prefix + "links", made_.back()));
    }
    const std::string weights =
        body.neighbours
            ? "neighbours = " + add_table(prefix + "neighbours", *body.neighbours) + "\n"
        : model_.scale != 1 ? "scale = \"${ds}\"\n"
                            : "";
    for (const Case::Law& law : body.laws) {
      if (law.table.size() == 0) {
        continue;
      }
      const std::string file = add_table(prefix + law.name, law.table);
      add("\n[force.{}{}]\ntype = \"{}\"\non = \"{}\"\nfile = {}\n{}", prefix, law.name, law.type,
          name, file,
          law.type == "porous_table" || (law.type == "poroelastic_table" && body.neighbours)
              ? ""
              : weights);
      if (model_.updated.contains(law.type)) {
        mark_formula(law.type);
      }
      if (law.name == "masses" && model_.gravity != Case::Pair{}) {
        add("gravity = [{}, {}]\n", toml_value({model_.gravity[0]}),
            toml_value({model_.gravity[1]}));
      }
    }
  }

  const Case& model_;
  fs::path config_;
  std::set<std::string> names_;
  std::deque<Table> made_;
};

/// Adds the path to `written` as soon as the file is ours.
void write_new(const fs::path& path, const std::string& text, std::vector<fs::path>& written) {
  std::FILE* file = std::fopen(path.c_str(), "wbx");
  bool done = file != nullptr;
  if (done) {
    written.push_back(path);
    done = std::fwrite(text.data(), 1, text.size(), file) == text.size();
    done = std::fclose(file) == 0 && done;
  }
  if (!done) {
    throw std::runtime_error(
        fmt::format("Cannot write {}: {}.", path.string(), std::strerror(errno)));
  }
}

}  // namespace

std::vector<fs::path> write_case(const Case& model, const fs::path& config) {
  const Draft draft(model, config);
  std::error_code failed;
  for (const auto& [path, table] : draft.tables) {
    if (fs::exists(fs::symlink_status(path, failed))) {
      throw InputError({path.string()},
                       "this file exists, and is never overwritten. Give --out "
                       "another name.");
    }
  }
  make_folder(absolute(config).parent_path());
  std::vector<fs::path> written;
  try {
    for (const auto& [path, table] : draft.tables) {
      write_new(path, csv_text(*table), written);
    }
    write_new(config, draft.text, written);
  } catch (...) {
    for (const fs::path& path : written) {
      fs::remove(path, failed);
    }
    throw;
  }
  return written;
}

}  // namespace chyle
