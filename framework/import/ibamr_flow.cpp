#include <fmt/format.h>

#include <chyle/text.hpp>
#include <cmath>
#include <functional>

#include "import/readers.hpp"

namespace chyle {
namespace {

using Entry = InputFile::Entry;

/// The entries of a key in the blocks that may hold it.
std::vector<const Entry*> settings(const InputFile& input, const std::string& key) {
  std::vector<const Entry*> found;
  for (const std::string& block : std::vector<std::string>{
           "IBHierarchyIntegrator", ibamr_fluid_block(input), "IBMethod", "PenaltyIBMethod"}) {
    if (const Entry* entry = input.find(block, key)) {
      found.push_back(entry);
    }
  }
  return found;
}

/// The integrators' own key, or else the name that IBAMR's examples give it at the top.
const Entry* find_setting(const InputFile& input, const std::string& key,
                          std::vector<std::string> usual_names) {
  if (const auto own = settings(input, key); !own.empty()) {
    return own.front();
  }
  usual_names.insert(usual_names.begin(), key);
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

/// IBAMR takes the first of these keys, or pairs of keys, that a case gives.
std::array<const Entry*, 2> kernel_entries(const InputFile& input) {
  std::array<const Entry*, 2> chosen{};
  for (const auto& [interpolation, spreading] : {std::pair{"interp_delta_fcn", "spread_delta_fcn"},
                                                 {"delta_fcn", "delta_fcn"},
                                                 {"kernel_fcn", "kernel_fcn"},
                                                 {"IB_delta_fcn", "IB_delta_fcn"},
                                                 {"IB_kernel_fcn", "IB_kernel_fcn"},
                                                 {"interp_kernel_fcn", "spread_kernel_fcn"},
                                                 {"DELTA_FUNCTION", "DELTA_FUNCTION"}}) {
    const std::array both{find_setting(input, interpolation, {}),
                          find_setting(input, spreading, {})};
    if (chosen[0] == nullptr && both[0] != nullptr && both[1] != nullptr) {
      chosen = both;
    }
  }
  return chosen;
}

void read_kernel(Case& model, const InputFile& input) {
  const auto [interpolation, spreading] = kernel_entries(input);
  for (const std::string kind : {"_delta_fcn", "_kernel_fcn"}) {
    const Entry* one = find_setting(input, "interp" + kind, {});
    const Entry* other = find_setting(input, "spread" + kind, {});
    if ((one == nullptr) != (other == nullptr)) {
      const Entry& lone = one != nullptr ? *one : *other;
      model.pass_over(lone.origin, lone.key + " has no partner",
                      "IBAMR reads interp_ and spread_ keys only as a pair.");
    }
  }
  if (interpolation == nullptr) {
    return;
  }
  const std::string name = input.words(*interpolation).front();
  const bool known = name == "IB_3" || name == "IB_4" || name == "IB_6";
  model.coupling = known ? std::string("peskin") + name.back() : "peskin4";
  const std::string instead =
      fmt::format("It becomes `{}`; `chyle plugins` lists the other couplings.", model.coupling);
  if (const std::string other = input.words(*spreading).front(); other != name) {
    model.leave_out(spreading->origin,
                    fmt::format("the delta function is {} to interpolate, but {} to spread",
                                excerpt(name), excerpt(other)),
                    instead);
  } else if (!known) {
    model.leave_out(interpolation->origin, "the delta function is " + excerpt(name), instead);
  }
}

}  // namespace

std::string ibamr_fluid_block(const InputFile& input) {
  const std::string staggered = "INSStaggeredHierarchyIntegrator";
  const std::string collocated = "INSCollocatedHierarchyIntegrator";
  const Entry* choice = input.find("Main", "solver_type");
  const bool chosen = choice != nullptr && input.words(*choice).front() == "COLLOCATED";
  return input.first_in(collocated) != nullptr && (chosen || input.first_in(staggered) == nullptr)
             ? collocated
             : staggered;
}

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
    // Where each integrator has its own limit on the step or the time, the least one holds.
    double least = input.number(present(find_setting(input, key, usual_names), key));
    for (const Entry* entry : settings(input, key)) {
      least = std::min(least, input.number(*entry));
    }
    return least;
  };
  const Entry* start = find_setting(input, "start_time", {"START_TIME"});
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
  read_ibamr_edges(model, input, start != nullptr ? input.plain_number(*start).value_or(0) : 0);
  read_kernel(model, input);
  if (const Entry* gravity = find_setting(input, "gravitational_acceleration", {})) {
    const auto pair = input.numbers(*gravity, 2);
    model.gravity = {pair[0], pair[1]};
  }
  if (const Entry* interval = input.find("Main", "viz_dump_interval")) {
    model.frame_interval = model.step * input.plain_number(*interval).value_or(0);
  }
}

}  // namespace chyle
