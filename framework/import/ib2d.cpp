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

/// What a flag that we cannot follow turns on, and what to use instead. `key` is in lower case.
std::pair<std::string, std::string> advice(const std::string& key) {
  const std::string plugin = "Write it as a plugin: `chyle new-plugin NAME --kind force`.";
  if (key == "update_target") {
    return {"moves the targets by your own code",
            "Use a force of type `moving_tether`, whose targets move by a formula in t."};
  }
  if (key.starts_with("update_") || key == "user_force_model") {
    return {"calls your own MATLAB or Python", plugin};
  }
  if (key == "arb_ext_force") {
    return {"forces the fluid by your own code",
            "Use a source of type `body_force`, with a formula in x, y and t."};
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

/// IB2d's keys are unique, so their blocks do not matter. It has spelt some in two letter cases.
class Keys {
public:
  Keys(const InputFile& input, std::string file) : input_(input), file_(std::move(file)) {
    for (const auto& entry : input.entries()) {
      const auto [first, added] = entries_.emplace(lower_case(entry.key), &entry);
      if (!added && first->second->text != entry.text) {
        throw InputError(entry.origin, fmt::format("{} was given another value on line {}.",
                                                   entry.key, first->second->origin.line));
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
    return value == 1 ? find(key) : nullptr;
  }

  void leave_out_the_rest(Case& model) const {
    // These only tune features that have flags of their own.
    static const std::set<std::string> tuning{"expansion_coeff", "advection", "source", "k_source",
                                              "c_inf"};
    for (const auto& entry : input_.entries()) {
      const std::string key = lower_case(entry.key);
      if (read_.contains(key) || tuning.contains(key) || key.starts_with("plot_") ||
          key.starts_with("save_") || is_zero(entry)) {
        continue;
      }
      const auto [feature, instead] = advice(key);
      model.leave_out(entry.origin,
                      fmt::format("{} = {} {}", entry.key, excerpt(entry.text), feature), instead);
    }
  }

private:
  [[nodiscard]] bool is_zero(const InputFile::Entry& entry) const {
    try {
      return input_.number(entry) == 0;
    } catch (const InputError&) {
      return false;
    }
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
  // The stiffnesses were chosen for the file's own grid, whatever the flags make of it.
  model.scale = std::min(keys.positive("Lx") / keys.positive("Nx"),
                         keys.positive("Ly") / keys.positive("Ny")) /
                2;
  model.frame_interval = keys.number_or_zero("print_dump") * model.step;
  if (const double support = keys.number_or_zero("supp"); support != 0 && support != 4) {
    model.notes.push_back(
        fmt::format("The kernel is Peskin's 4-point one, although supp = {}.", support));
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
  }
  model.bodies.push_back(std::move(body));
  return model;
}

}  // namespace chyle
