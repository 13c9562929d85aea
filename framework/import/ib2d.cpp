#include <fmt/format.h>

#include <chyle/table_formats.hpp>
#include <chyle/text.hpp>
#include <cmath>
#include <set>

#include <chyle/characters.hpp>
#include "import/first_index.hpp"
#include "import/ib2d_keys.hpp"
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

constexpr std::array<TableFlag, 10> table_flags{{
    {"springs", ".spring", "springs", "spring_table", formats::springs},
    {"damped_springs", ".d_spring", "damped_springs", "damped_spring_table",
     formats::damped_springs},
    {"beams", ".beam", "torsion_beams", "torsion_table", formats::torsion_beams},
    {"nonInvariant_beams", ".nonInv_beam", "beams", "beam_table", formats::beams},
    {"target_pts", ".target", "targets", "target_table", formats::targets},
    {"mass_pts", ".mass", "masses", "mass_table", formats::masses},
    {"FV_LT_muscle", ".muscle", "muscles", "muscle_table", formats::muscles},
    {"3_element_muscle", ".3_muscle", "three_element_muscles", "three_element_table",
     formats::three_element_muscles},
    {"porous_media", ".porous", "porous_points", "porous_table", formats::porous},
    {"poroelastic", ".poroelastic", "poroelastic_points", "poroelastic_table",
     formats::poroelastic},
}};

void read_flow(Case& model, Ib2dKeys& keys) {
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
void read_weights(Case& model, Case::Body& body, Ib2dKeys& keys, const std::filesystem::path& stem,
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

/// Where our points would slip through the fluid by other forces than IB2d's do.
void report_slip(Case& model, const Case::Body& body) {
  for (const Case::Law& pores : body.laws) {
    if (!pores.name.starts_with("poro") || pores.table.size() == 0) {
      continue;
    }
    if (pores.type == "porous_table") {
      model.automatic_step = true;
      model.notes.emplace_back(
          "A porous wall stiffens as it drains, so the step may be shortened.");
    }
    if (body.neighbours) {
      model.leave_out(pores.table.origin(0), "the slip of these points ignores the .geo_connect",
                      "Here they slip by the weighted forces, so scale their column to suit.");
    }
    std::set<int> slipping;
    for (int row = 0; pores.type == "poroelastic_table" && row < pores.table.size(); ++row) {
      slipping.insert(pores.table.index(row, 0));
    }
    for (const Case::Law& law : body.laws) {
      bool shared = false;
      for (int n = 0, width = law.table.index_columns(); n < width * law.table.size(); ++n) {
        shared |= slipping.contains(law.table.index(n / width, n % width));
      }
      if (shared && !law.name.starts_with("poro") && law.name != "springs" && law.name != "beams") {
        model.pass_over(law.table.origin(0), "that poroelastic points ignore this table's forces",
                        "Here a point slips by all the forces on it.");
      }
    }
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

void read_gravity(Case& model, Ib2dKeys& keys) {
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
  Ib2dKeys keys(input, file.string());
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
      if (body.laws.back().name.ends_with("muscles")) {
        model.updated.insert(kind.type);
        model.leave_out(flag->origin, flag->key + " = 1 activates muscles by your own code",
                        "With --skip-unsupported, the muscles are imported, and the config has a "
                        "marked place for their activation as a formula.");
      }
    }
  }
  if (const auto* flag = keys.on("tracers")) {
    model.tracers = table(".tracer", formats::points(), *flag);
  }
  read_ib2d_transport(model, keys, file.parent_path());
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
    report_slip(model, body);
  }
  model.bodies.push_back(std::move(body));
  return model;
}

}  // namespace chyle
