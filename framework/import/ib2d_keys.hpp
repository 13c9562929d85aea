#pragma once

#include <fmt/format.h>

#include <chyle/characters.hpp>
#include <chyle/text.hpp>
#include <map>

#include "import/case.hpp"
#include "import/input_file.hpp"

namespace chyle {

/// The type of law that a flag lets the user's code change, or null. `key` is in lower case.
inline const char* updated_type(const std::string& key) {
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
inline std::pair<std::string, std::string> advice_on_flag(const std::string& key) {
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
  if (key == "electro_phys") {
    return {"drives muscles by a wave of excitation",
            "Give a `muscle_table` a formula, or a schedule of type `kinetics`."};
  }
  if (key == "brinkman") {
    return {"adds a porous region", "Use a source of type `brinkman`."};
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
inline std::string home_of(const std::string& key) {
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
class Ib2dKeys {
public:
  Ib2dKeys(const InputFile& input, std::string file) : input_(input), file_(std::move(file)) {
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
      } else if (!read_.contains(key) && &entry == &taken) {
        const auto [feature, instead] = advice_on_flag(key);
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

/// The concentration, its source and its weight. `folder` is the case's.
void read_ib2d_transport(Case& model, Ib2dKeys& keys, const std::filesystem::path& folder);

}  // namespace chyle
