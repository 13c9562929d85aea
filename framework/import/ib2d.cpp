#include <fmt/format.h>

#include <chyle/table_formats.hpp>
#include <chyle/text.hpp>
#include <cmath>
#include <set>

#include <chyle/characters.hpp>
#include "import/first_index.hpp"
#include "import/readers.hpp"

namespace chyle {
namespace {

constexpr double standard_gravity = 9.80665;  // m/s^2

struct TableFlag {
  const char* flag;
  const char* suffix;
  const char* name;
  const char* type;
  TableFormat (*format)();
};

constexpr std::array<TableFlag, 6> table_flags{{
    {"springs", ".spring", "springs", "spring_table", formats::springs},
    {"damped_springs", ".d_spring", "damped_springs", "damped_spring_table",
     formats::damped_springs},
    {"beams", ".beam", "torsion_beams", "torsion_table", formats::torsion_beams},
    {"nonInvariant_beams", ".nonInv_beam", "beams", "beam_table", formats::beams},
    {"target_pts", ".target", "targets", "target_table", formats::targets},
    {"mass_pts", ".mass", "masses", "mass_table", formats::masses},
}};

/// The type of law that a flag lets the user's code change, or null. `key` is in lower case.
const char* updated_type(const std::string& key) {
  static const std::map<std::string, const char*> types{
      {"update_springs", "spring_table"},
      {"update_damp_springs", "damped_spring_table"},
      {"update_beams", "torsion_table"},
      {"update_noninv_beams", "beam_table"},
      {"update_target", "target_table"}};
  const auto found = types.find(key);
  return found != types.end() ? found->second : nullptr;
}

/// What a flag that we cannot follow turns on, and what to use instead. `key` is in lower case.
std::pair<std::string, std::string> advice(const std::string& key) {
  const std::string plugin = "Write it as a plugin: `chyle new-plugin NAME --kind force`.";
  if (updated_type(key) != nullptr) {
    return {key == "update_target" ? "moves the targets by your own code"
                                   : "changes a table by your own code",
            "With --skip-unsupported, the config has a marked place for the same as a formula."};
  }
  if (key.starts_with("update_") || key == "user_force_model") {
    return {"calls your own MATLAB or Python", plugin};
  }
  if (key == "arb_ext_force") {
    return {"forces the fluid by your own code",
            "For an inflow, use a source of type `relaxation`, which pulls the velocity in a "
            "region towards a formula; its rate is your stiffness over rho. For a given force, "
            "use `body_force`."};
  }
  if (key.ends_with("_muscle") || key == "electro_phys") {
    return {"drives muscles", "Use a force of type `muscle` with a schedule, or write a plugin."};
  }
  if (key == "porous_media" || key == "poroelastic") {
    return {"makes walls porous",
            "No point slips through the fluid here. For a porous region, "
            "use a source of type `brinkman`."};
  }
  if (key == "brinkman") {
    return {"adds a porous region", "Use a source of type `brinkman`."};
  }
  if (key == "concentration" || key == "boussinesq") {
    return {"needs a concentration field", "There is none here. To see transport, use tracers."};
  }
  if (key == "coagulation") {
    return {"bonds cells that meet", plugin};
  }
  if (key == "restart_flag") {
    return {"starts from IB2d's own output", "Run from the start; `chyle resume` goes on later."};
  }
  if (key == "noninv_beams") {
    return {"is a flag that IB2d no longer reads",
            "For these beams, write nonInvariant_beams = 1."};
  }
  return {"is not a flag that we know", "If IB2d does not read it either, nothing is lost."};
}

/// The block from which IB2d reads a key, which is in lower case.
std::string home_of(const std::string& key) {
  static const std::map<std::string, std::set<std::string>> homes{
      {"Fluid_Parameters", {"mu", "rho"}},
      {"Temporal_Information", {"tfinal", "dt", "restart_flag"}},
      {"Grid_Parameters", {"nx", "ny", "lx", "ly", "supp"}},
      {"Output_Info", {"print_dump"}},
      {"Lag_Name", {"string_name"}},
      {"Concentration_Info",
       {"concentration", "kdiff", "advection", "source", "k_source", "c_inf"}}};
  const auto found =
      std::ranges::find_if(homes, [&](const auto& home) { return home.second.contains(key); });
  return found != homes.end() ? found->first : "Lag_Structure_Info";
}

/// A key in its own block counts before one elsewhere. Old files have no blocks, and IB2d has spelt
/// some keys in two letter cases.
class Keys {
public:
  Keys(const InputFile& input, std::string file) : input_(input), file_(std::move(file)) {
    for (const bool at_home : {true, false}) {
      for (const auto& entry : input.entries()) {
        if (is_at_home(entry) != at_home) {
          continue;
        }
        const auto* first = entries_.emplace(lower_case(entry.key), &entry).first->second;
        if (is_at_home(*first) == at_home && first->text != entry.text) {
          throw InputError(entry.origin, fmt::format("{} was given another value on line {}.",
                                                     entry.key, first->origin.line));
        }
      }
    }
  }

  const InputFile::Entry* find(const std::string& key) {
    read_.insert(lower_case(key));
    const auto found = entries_.find(lower_case(key));
    return found == entries_.end() ? nullptr : found->second;
  }

  const InputFile::Entry& required(const std::string& key) {
    if (const auto* entry = find(key)) {
      return *entry;
    }
    throw InputError({file_}, fmt::format("the key {} is missing.", key));
  }

  double number_or_zero(const std::string& key) {
    const auto* entry = find(key);
    return entry != nullptr ? input_.number(*entry) : 0;
  }

  double positive(const std::string& key) {
    const auto& entry = required(key);
    const double value = input_.number(entry);
    if (value <= 0) {
      throw InputError(entry.origin, fmt::format("{} must be more than 0, but is {}.", key, value));
    }
    return value;
  }

  /// The flag's entry, if it is on.
  const InputFile::Entry* on(const std::string& key) {
    const double value = number_or_zero(key);
    if (value != 0 && value != 1) {
      throw InputError(find(key)->origin, fmt::format("{} must be 0 or 1, but is {}.", key, value));
    }
    return value == 1 && !is_astray(*find(key)) ? find(key) : nullptr;
  }

  void leave_out_the_rest(Case& model) const {
    // These only tune features that have flags of their own.
    static const std::set<std::string> tuning{"expansion_coeff", "kdiff",    "advection",
                                              "source",          "k_source", "c_inf"};
    for (const auto& entry : input_.entries()) {
      const std::string key = lower_case(entry.key);
      if (tuning.contains(key) || key.starts_with("plot_") || key.starts_with("save_") ||
          input_.plain_number(entry) == 0.0) {
        continue;
      }
      const std::string setting = entry.key + " = " + excerpt(entry.text);
      const InputFile::Entry& taken = *entries_.at(key);
      if (entry.text != taken.text || (read_.contains(key) && is_astray(taken))) {
        model.pass_over(entry.origin, setting,
                        "IB2d reads it only in the block " + home_of(key) + ".");
      } else if (key == "concentration" && is_at_home(entry)) {
        // It acts on the flow only through `boussinesq`, which is a flag of its own.
        model.pass_over(entry.origin, setting + " carries a concentration along",
                        "That changes no motion. To see transport, use tracers.");
      } else if (!read_.contains(key) && &entry == &taken) {
        const auto [feature, instead] = advice(key);
        model.leave_out(entry.origin, setting + " " + feature, instead);
        if (const char* type = updated_type(key)) {
          model.updated.insert(type);
        }
      }
    }
  }

private:
  static bool is_at_home(const InputFile::Entry& entry) {
    return entry.block == home_of(lower_case(entry.key));
  }

  /// Whether it is a flag in another block, in a file that has the block for flags.
  [[nodiscard]] bool is_astray(const InputFile::Entry& entry) const {
    const std::string flags = "Lag_Structure_Info";
    return home_of(lower_case(entry.key)) == flags && !entry.key.ends_with("_vec_comp") &&
           !entry.block.empty() && entry.block != flags && input_.first_in(flags) != nullptr;
  }

  const InputFile& input_;
  std::string file_;
  std::map<std::string, const InputFile::Entry*> entries_;
  std::set<std::string> read_;
};

void read_flow(Case& model, Keys& keys) {
  const auto unless_flagged = [&](double& value, const char* key) {
    keys.find(key);
    value = value != 0 ? value : keys.positive(key);
  };
  unless_flagged(model.viscosity, "mu");
  unless_flagged(model.density, "rho");
  unless_flagged(model.end, "Tfinal");
  unless_flagged(model.step, "dt");
  unless_flagged(model.size[0], "Lx");
  unless_flagged(model.size[1], "Ly");
  unless_flagged(model.cells[0], "Nx");
  unless_flagged(model.cells[1], "Ny");
  model.frame_interval = keys.number_or_zero("print_dump") * model.step;
  if (const double support = keys.number_or_zero("supp"); support != 0 && support != 4) {
    model.notes.push_back(
        fmt::format("The kernel is Peskin's 4-point one, although supp = {}.", support));
  }
}

/// What IB2d multiplies each point's force by. The stiffnesses were chosen for the file's own grid,
/// whatever the flags make of it.
void read_weights(Case& model, Case::Body& body, Keys& keys, const std::filesystem::path& stem,
                  bool matlab) {
  const double dx = keys.positive("Lx") / keys.positive("Nx");
  const double dy = keys.positive("Ly") / keys.positive("Ny");
  model.scale = (matlab ? std::min(dx, dy) : dx) / 2;
  if (dy < dx) {
    model.notes.push_back(fmt::format("Forces are multiplied by {}, as in {}.",
                                      matlab ? "dy / 2" : "dx / 2", matlab ? "MATLAB" : "Python"));
  }
  const auto file = find_file(stem.string() + ".geo_connect");
  if (file && !matlab) {
    model.pass_over({file->string()}, "this table of neighbours",
                    "IB2d reads it in MATLAB alone, and the tables count points as Python does.");
  } else if (file) {
    body.neighbours = model.read_table(*file, formats::links(), {});
    body.neighbours->count_from_zero(1, body.points.size());
    model.scale = 1;
    model.notes.push_back(fmt::format(
        "By {}, each force is multiplied by half its point's distances to its neighbours.",
        file->filename().string()));
  }
}

/// MATLAB and Python look in the case's folder before they look in IB2d's own.
void report_replaced_solver(Case& model, const std::filesystem::path& folder) {
  for (const std::filesystem::path& file : files_in(folder)) {
    const std::string name = file.stem().string();
    const bool code = file.extension() == ".m" || file.extension() == ".py";
    if (code && (name.starts_with("IBM_Driver") || name.starts_with("please_Find_") ||
                 name.starts_with("please_Update_") || name.starts_with("please_Move_") ||
                 name.ends_with("_Delta_Function") || name == "give_Delta_Kernel")) {
      model.pass_over({file.string()}, "the case's own copy of a part of IB2d's solver",
                      "Any change that you made in it is lost.");
    }
  }
}

void read_gravity(Case& model, Keys& keys) {
  const double x = keys.number_or_zero("x_gravity_vec_comp");
  const double y = keys.number_or_zero("y_gravity_vec_comp");
  const auto* flag = keys.on("gravity");
  if (flag == nullptr || keys.on("mass_pts") == nullptr) {
    return;
  }
  const double norm = std::hypot(x, y);
  if (norm == 0) {
    throw InputError(flag->origin,
                     "gravity is on, but x_gravity_vec_comp and y_gravity_vec_comp "
                     "give it no direction.");
  }
  model.gravity = {standard_gravity * (x / norm), standard_gravity * (y / norm)};
}

}  // namespace

Case read_ib2d(Case flagged, const InputFile& input, const std::filesystem::path& file,
               const ImportOptions& options) {
  Case model = std::move(flagged);
  model.program = "IB2d";
  Keys keys(input, file.string());
  read_flow(model, keys);
  read_gravity(model, keys);

  const auto& name = keys.required("string_name");
  model.title = input.words(name).front();
  const auto table = [&](const char* suffix, TableFormat format, const InputFile::Entry& entry) {
    return model.read_table(file.parent_path() / (model.title + suffix), std::move(format),
                            entry.origin);
  };
  Case::Body body{model.title, table(".vertex", formats::points(), name), {}};
  for (const TableFlag& kind : table_flags) {
    if (const auto* flag = keys.on(kind.flag)) {
      body.laws.push_back({kind.name, kind.type, table(kind.suffix, kind.format(), *flag)});
    }
  }
  if (const auto* flag = keys.on("tracers")) {
    model.tracers = table(".tracer", formats::points(), *flag);
  }
  keys.leave_out_the_rest(model);
  report_replaced_solver(model, file.parent_path());

  // A case that will be refused for its features should not be refused for less first.
  if (model.unsupported.empty() || options.skip_unsupported) {
    const auto [first, reason] = options.first_index
                                     ? Counting{*options.first_index, "--first-index says so"}
                                     : infer_counting(body, model.size, file.parent_path());
    model.notes.push_back(fmt::format("The tables count points from {}, as IB2d does in {}: {}.",
                                      first, first == 0 ? "Python" : "MATLAB", reason));
    for (Case::Law& law : body.laws) {
      law.table.count_from_zero(first, body.points.size());
    }
    read_weights(model, body, keys, file.parent_path() / model.title, first == 1);
  }
  model.bodies.push_back(std::move(body));
  return model;
}

}  // namespace chyle
