// What an IBAMR case holds beyond what the import uses: it is harmless, or it is reported.
#include <fnmatch.h>

#include <chyle/characters.hpp>
#include <chyle/text.hpp>
#include <set>

#include "import/readers.hpp"

namespace chyle {
namespace {

using Entry = InputFile::Entry;
using Patterns = std::vector<const char*>;

bool matches(const Patterns& patterns, const std::string& text) {
  return std::ranges::any_of(
      patterns, [&](const char* pattern) { return fnmatch(pattern, text.c_str(), 0) == 0; });
}

/// Blocks that choose output, refinement or a first guess.
bool is_harmless_block(const std::string& name) {
  return matches({"Main", "GriddingAlgorithm", "StandardTagAndInitialize", "*LoadBalancer",
                  "TimerManager", "PressureInitialConditions", "ExactSolution*"},
                 name);
}

/// Keys that a flag may have replaced, or that choose how the same equations are solved.
bool is_harmless_key(const std::string& block, const Entry& entry) {
  if (block == "CartesianGeometry") {
    return matches({"domain_boxes", "x_lo", "x_up"}, entry.key);
  }
  if (block.starts_with("VelocityBcCoefs_")) {  // those of periodic sides are not read
    return matches({"[abg]coef_function_[0-5]", "extrap_type"}, entry.key);
  }
  if (block == "IBStandardInitializer") {  // those of absent tables are not read
    return matches({"max_levels", "use_file_batons", "structure_levels", "level_number"},
                   entry.key) ||
           (entry.block != block && matches({"uniform_*spring_*", "uniform_beam_*", "uniform_rod_*",
                                             "uniform_target_*", "uniform_bdry_mass*", "enable_*"},
                                            entry.key));
  }
  static const Patterns numerics{"mu",
                                 "rho",
                                 "*_time",
                                 "dt_*",
                                 "grow_dt",
                                 "cfl*",
                                 "CFL*",
                                 "num_cycles",
                                 "regrid_*",
                                 "*_on_dt_change",
                                 "*_step_change",
                                 "*_on_timestep_change",
                                 "*stepping_type",
                                 "*convective_*",
                                 "*_solver_type",
                                 "*_precond_type",
                                 "*_coarsen_type",
                                 "*_refine_type",
                                 "*bdry_*_type",
                                 "projection_method_type",
                                 "use_2nd_order_pressure_update",
                                 "use_structure_predictor",
                                 "normalize_pressure",
                                 "explicitly_remove_nullspace",
                                 "traction_bc_type",
                                 "tag_buffer",
                                 "using_vorticity_tagging",
                                 "*_thresh",
                                 "output_*",
                                 "*_scale",
                                 "viz_*",
                                 "enable_logging*",
                                 "do_log",
                                 "error_if_points_leave_domain",
                                 "force_jac_mffd"};
  return matches({"*_db", "*_db/*", "*Solver*", "*/IBInstrumentPanel"}, entry.block) ||
         matches(numerics, entry.key);
}

bool is_known_block(const std::string& name) {
  return matches({"CartesianGeometry", "VelocityBcCoefs_[01]", "IBStandardInitializer", "IBMethod",
                  "PenaltyIBMethod", "IBHierarchyIntegrator", "INSStaggeredHierarchyIntegrator",
                  "INSCollocatedHierarchyIntegrator"},
                 name);
}

/// What to use instead, for a block that changes the physics; and else nothing.
const char* instead_of_block(const std::string& name) {
  constexpr const char* points =
      "Only points that springs, beams, targets and masses act on run here.";
  static const std::vector<std::pair<Patterns, const char*>> blocks{
      {{"ForcingFunction*"}, "Use a source of type `body_force`, with a formula in x, y and t."},
      {{"VelocityInitialConditions*"}, "Use a source of type `initial_velocity`, with a formula."},
      {{"AdvDiff*"}, "Add a scalar of type `solute`: see docs/transport.md."},
      {{"INSVC*"}, "The density and the viscosity are constant here."},
      {{"*Stochastic*"}, "There are no thermal fluctuations here."},
      {{"*ComplexFluid*", "CFINS*"}, "The fluid is Newtonian here."},
      {{"*SourceFunction*"}, "Use a source of type `reservoir`."},
      {{"IBFE*", "IIM*", "CIB*", "ConstraintIB*", "GeneralizedIB*", "IMP*"}, points}};
  const auto found =
      std::ranges::find_if(blocks, [&](const auto& entry) { return matches(entry.first, name); });
  return found != blocks.end() ? found->second : nullptr;
}

/// The same for a key of an integrator, when it is not 0 or FALSE.
const char* instead_of_key(const InputFile& input, const Entry& entry) {
  static const std::map<std::string, const char*> keys{
      {"creeping_flow", "The fluid here always has its advection."},
      {"lambda", "For a drag on all the fluid, use a source of type `brinkman`."},
      {"normalize_velocity", "Nothing here removes the mean velocity."}};
  if (entry.key.ends_with("convective_op_type") && input.words(entry).front() == "NONE") {
    return keys.at("creeping_flow");
  }
  const auto found = keys.find(entry.key);
  return found != keys.end() && input.plain_number(entry) != 0.0 ? found->second : nullptr;
}

/// The names that stand in the values of entries, and so are variables.
std::set<std::string> names_in_values(const InputFile& input) {
  std::set<std::string> names;
  for (const Entry& entry : input.entries()) {
    for (std::string& token : split_tokens(entry.text)) {
      names.insert(std::move(token));
    }
  }
  return names;
}

/// What in a C++ file shows that it changes the model; or else nothing.
std::string sign_of_change(const std::string& name, const std::string& code) {
  for (const char* word : {"update", "force", "forcing", "source", "bccoef"}) {
    if (lower_case(name).find(word) != std::string::npos) {
      return "its name";
    }
  }
  for (const char* word :
       {"ForceSpec", "registerSpringForceFunction", "registerIBLagrangianSourceFunction",
        "registerInitStructureFunction", "public CartGridFunction", "public RobinBcCoefStrategy",
        "public IBLagrangianForceStrategy", "public IBStandardForceGen"}) {
    if (code.find(word) != std::string::npos) {
      return word;
    }
  }
  return "";
}

}  // namespace

void report_ibamr_rest(Case& model, const InputFile& input) {
  const std::set<std::string> variables = names_in_values(input);
  const std::string fluid = ibamr_fluid_block(input);
  const std::string unknown = "If the case's C++ does not read it either, nothing is lost.";
  std::set<std::string> named;
  for (const Entry& entry : input.entries()) {
    const std::string block = entry.block.substr(0, entry.block.find('/'));
    const bool used = input.was_read(entry) || variables.contains(entry.key);
    const std::string setting = entry.key + " = " + excerpt(entry.text);
    if (block.empty()) {
      if (!used) {
        model.unused_constants.push_back(entry.key);
      }
    } else if (const char* instead = instead_of_block(block)) {
      const bool idle = matches({"Forcing*", "Velocity*"}, block) &&
                        (!entry.key.starts_with("function") || input.plain_number(entry) == 0.0);
      if (!idle && named.insert(block).second) {
        model.leave_out(entry.origin, "the block " + excerpt(block), instead);
      }
    } else if (!is_known_block(block)) {
      if (!is_harmless_block(block) && named.insert(block).second) {
        model.pass_over(entry.origin, "the block " + excerpt(block) + ", which is not known here",
                        unknown);
      }
    } else if (block.starts_with("INS") && block != fluid) {
      continue;  // the solver that the case does not choose
    } else if (const char* other = instead_of_key(input, entry)) {
      model.leave_out(entry.origin, setting, other);
    } else if (!used && !is_harmless_key(block, entry) &&
               !matches({"creeping_flow", "lambda", "normalize_velocity"}, entry.key)) {
      model.pass_over(entry.origin, setting + ", which is not known in " + excerpt(entry.block),
                      unknown);
    }
  }
}

void report_ibamr_code(Case& model, const std::filesystem::path& folder) {
  constexpr std::size_t most_megabytes = 4;
  for (const std::filesystem::path& file : files_in(folder)) {
    const std::string name = file.filename().string();
    if (!matches(
            {"*.c", "*.cc", "*.cpp", "*.cxx", "*.c++", "*.h", "*.hpp", "*.f", "*.f90", "*.f.m4"},
            lower_case(name))) {
      continue;
    }
    std::string code;
    try {
      code = read_text(file, most_megabytes);
    } catch (const InputError&) {
      code.clear();  // it is named all the same
    }
    if (const std::string sign = sign_of_change(name, code); !sign.empty()) {
      model.leave_out({file.string()},
                      "your own code, which changes the model, to judge by " + sign,
                      "For targets that move, use a force of type `moving_tether`. For anything "
                      "else, write a plugin: `chyle new-plugin NAME --kind force`.");
    } else if (code.find("IBStandardInitializer") != std::string::npos ||
               code.find("AppInitializer") != std::string::npos) {
      model.files.insert(file);
      model.notes.push_back(name + " is taken for IBAMR's usual main program, and is not run.");
    } else {
      model.pass_over({file.string()}, "your own code", "Whatever it does to the model is lost.");
    }
  }
}

}  // namespace chyle
