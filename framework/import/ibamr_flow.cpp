#include <fmt/format.h>

#include <chyle/text.hpp>
#include <cmath>
#include <functional>
#include <set>

#include "import/readers.hpp"

namespace chyle {
namespace {

using Entry = InputFile::Entry;

/// The integrators' own key, or else the name that IBAMR's examples give it at the top.
const Entry* find_setting(const InputFile& input, const std::string& key,
                          const std::vector<std::string>& usual_names) {
  for (const char* block :
       {"IBHierarchyIntegrator", "INSStaggeredHierarchyIntegrator",
        "INSCollocatedHierarchyIntegrator", "IBMethod", "PenaltyIBMethod", ""}) {
    if (const Entry* entry = input.find(block, key)) {
      return entry;
    }
  }
  for (const std::string& name : usual_names) {
    if (const Entry* entry = input.find("", name)) {
      return entry;
    }
  }
  return nullptr;
}

const Entry& present(const Entry* entry, const std::string& key) {
  if (entry == nullptr) {
    throw InputError(fmt::format("No input file gives {}.", key));
  }
  return *entry;
}

const Entry& geometry(const InputFile& input, const std::string& key) {
  return present(input.find("CartesianGeometry", key), key);
}

/// From "[(0,0), (N - 1, N - 1)]", and the ratios of any finer levels.
Case::Pair finest_cells(Case& model, const InputFile& input) {
  const Entry& boxes = geometry(input, "domain_boxes");
  std::vector<double> corners;
  int depth = 0;
  Entry corner = boxes;
  for (const char c : boxes.text) {
    if (c == ')' && --depth == 0) {
      const auto pair = input.numbers(corner, 2);
      corners.insert(corners.end(), pair.begin(), pair.end());
    }
    corner.text += c;
    if (c == '(' && depth++ == 0) {
      corner.text.clear();
    }
  }
  if (corners.size() != 4) {
    throw InputError(boxes.origin, "domain_boxes is not one box, such as [(0,0), (63,63)].");
  }
  Case::Pair cells{corners[2] - corners[0] + 1, corners[3] - corners[1] + 1};
  const Entry* levels = input.find("GriddingAlgorithm", "max_levels");
  const double count = levels != nullptr ? std::min(input.number(*levels), 32.0) : 1;
  const Entry* ratio = nullptr;
  for (int level = 1; level < count; ++level) {
    const Entry* own =
        input.find("GriddingAlgorithm/ratio_to_coarser", fmt::format("level_{}", level));
    ratio = own != nullptr ? own : ratio;
    const auto factors = input.numbers(present(ratio, "ratio_to_coarser"), 2);
    cells = {cells[0] * factors[0], cells[1] * factors[1]};
  }
  if (count > 1) {
    model.notes.push_back(
        fmt::format("One grid, as fine as the finest of {} levels, covers the "
                    "whole box.",
                    count));
  }
  return cells;
}

std::optional<double> constant(const InputFile& input, const Entry* entry, double fallback) {
  try {
    return entry != nullptr ? input.number(*entry) : fallback;
  } catch (const InputError&) {
    return std::nullopt;
  }
}

/// A side has a u + b du/dn = g for each component. We have walls, which may slide.
void read_side(Case& model, const InputFile& input, int side) {
  constexpr std::array sides{"left", "right", "bottom", "top"};
  for (const int component : {0, 1}) {
    const auto entry = [&](char letter) {
      return input.find(fmt::format("VelocityBcCoefs_{}", component),
                        fmt::format("{}coef_function_{}", letter, side));
    };
    const auto g = constant(input, entry('g'), 0);
    const bool along = component != side / 2;
    const bool fixed =
        constant(input, entry('a'), 1) == 1.0 && constant(input, entry('b'), 0) == 0.0;
    if (!fixed || !g || (!along && *g != 0)) {
      const Entry* cause = !fixed && entry('b') != nullptr ? entry('b') : entry(fixed ? 'g' : 'a');
      model.leave_out(cause->origin,
                      fmt::format("the {} edge is open, or its velocity is a formula", sides[side]),
                      "It becomes a wall. Drive the flow by a source of type `reservoir` or "
                      "`body_force`.");
      model.wall_speeds[side] = 0;
      return;
    }
    model.wall_speeds[side] = along ? *g : model.wall_speeds[side];
  }
}

void read_edges(Case& model, const InputFile& input) {
  const Entry* periodic = input.find("CartesianGeometry", "periodic_dimension");
  if (periodic == nullptr && input.find("CartesianGeometry", "x_up") == nullptr) {
    return;
  }
  const auto flags = periodic != nullptr ? input.numbers(*periodic, 2) : std::vector<double>(2);
  for (int side = 0; side < 4; ++side) {
    model.periodic[side / 2] = flags[side / 2] != 0;
    if (!model.periodic[side / 2]) {
      read_side(model, input, side);
    }
  }
}

void read_kernel(Case& model, const InputFile& input) {
  const Entry* entry = find_setting(input, "delta_fcn", {"DELTA_FUNCTION"});
  const std::string name = entry != nullptr ? input.words(*entry).front() : "IB_4";
  if (name == "IB_3" || name == "IB_4" || name == "IB_6") {
    model.coupling = std::string("peskin") + name.back();
  } else {
    model.leave_out(entry->origin, fmt::format("the delta function is {}", excerpt(name)),
                    "It becomes `peskin4`; `chyle plugins` lists the other couplings.");
  }
}

void leave_out_blocks(Case& model, const InputFile& input) {
  const std::string plugin = "Only points that springs, beams, targets and masses act on run here.";
  const std::map<std::string, std::string> blocks{
      {"ForcingFunction", "Use a source of type `body_force`, with a formula in x, y and t."},
      {"VelocityInitialConditions", "Use a source of type `initial_velocity`, with a formula."},
      {"AdvDiff", "There are no concentrations here. To see transport, use tracers."},
      {"INSVC", "The density and the viscosity are constant here."},
      {"IBFE", plugin},
      {"IIM", plugin},
      {"CIB", plugin},
      {"ConstraintIB", plugin},
      {"GeneralizedIB", plugin}};
  std::set<std::string> named;
  for (const Entry& entry : input.entries()) {
    for (const auto& [start, instead] : blocks) {
      if (!entry.block.starts_with(start) ||
          (entry.key.starts_with("function") && constant(input, &entry, 0) == 0.0) ||
          (!entry.key.starts_with("function") && (start[0] == 'F' || start[0] == 'V'))) {
        continue;
      }
      if (named.insert(start).second) {
        model.leave_out(entry.origin, "the block " + excerpt(entry.block), instead);
      }
    }
  }
}

}  // namespace

void read_ibamr_flow(Case& model, const InputFile& input, const ImportOptions& options) {
  std::string wanted;
  const auto unless_flagged = [&](bool flagged, const char* flag,
                                  const std::function<void()>& read) {
    try {
      if (!flagged) {
        read();
      }
    } catch (const InputError& error) {
      wanted += fmt::format("\n  {:<18}{}", flag, error.what());
    }
  };
  const auto number = [&](const std::string& key, const std::vector<std::string>& usual_names) {
    return input.number(present(find_setting(input, key, usual_names), key));
  };
  const auto corner = [&](const std::string& key) {
    const auto pair = input.numbers(geometry(input, key), 2);
    return Case::Pair{pair[0], pair[1]};
  };
  unless_flagged(model.density != 0, "--density RHO",
                 [&] { model.density = number("rho", {"RHO"}); });
  unless_flagged(model.viscosity != 0, "--viscosity MU",
                 [&] { model.viscosity = number("mu", {"MU"}); });
  unless_flagged(model.step != 0, "--step DT", [&] {
    model.step = number("dt_max", {"DT_MAX", "DT", "dt"});
  });
  unless_flagged(model.end != 0, "--end T", [&] {
    const Entry* start = find_setting(input, "start_time", {"START_TIME"});
    model.end = number("end_time", {"END_TIME"}) - (start != nullptr ? input.number(*start) : 0);
  });
  const bool has_origin = input.find("CartesianGeometry", "x_lo") != nullptr;
  unless_flagged(!options.origin.empty() || !has_origin, "--origin X Y",
                 [&] { model.origin = corner("x_lo"); });
  unless_flagged(model.size[0] != 0, "--size LX LY", [&] {
    const auto high = corner("x_up");
    const auto low = corner("x_lo");
    model.size = {high[0] - low[0], high[1] - low[1]};
  });
  unless_flagged(model.cells[0] != 0, "--cells NX NY",
                 [&] { model.cells = finest_cells(model, input); });
  if (!wanted.empty()) {
    throw InputError(
        {options.folder},
        fmt::format("{}Give these flags, in SI units or with a unit:{}",
                    input.entries().empty()
                        ? "input2d is missing or empty, so the tables are taken as IBAMR's. "
                        : "the input file does not settle everything. ",
                    wanted));
  }
  read_edges(model, input);
  read_kernel(model, input);
  leave_out_blocks(model, input);
  if (const Entry* gravity = find_setting(input, "gravitational_acceleration", {})) {
    const auto pair = input.numbers(*gravity, 2);
    model.gravity = {pair[0], pair[1]};
  }
  model.frame_interval =
      model.step * constant(input, input.find("Main", "viz_dump_interval"), 0).value_or(0);
}

}  // namespace chyle
