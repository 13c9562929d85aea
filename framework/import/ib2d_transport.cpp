#include <chyle/table_formats.hpp>
#include <cmath>
#include <sstream>

#include "import/called_code.hpp"
#include "import/ib2d_keys.hpp"

namespace chyle {
namespace {

constexpr const char* boussinesq_function = "please_Form_Boussinesq_Forcing_Terms";

struct NumberRow {
  int line;
  std::vector<double> values;
};

/// The lines of a text that hold anything.
std::vector<NumberRow> number_rows(const std::string& text, const std::string& file) {
  std::vector<NumberRow> rows;
  std::istringstream lines(text);
  int number = 0;
  for (std::string line; std::getline(lines, line);) {
    NumberRow row{++number, {}};
    std::ranges::replace(line, ',', ' ');
    std::istringstream words(line);
    for (std::string word; words >> word;) {
      char* end = nullptr;
      if (!std::isfinite(row.values.emplace_back(std::strtod(word.c_str(), &end))) || *end != 0) {
        throw InputError({file, number},
                         fmt::format("'{}' is not a finite number.", excerpt(word)));
      }
    }
    if (!row.values.empty()) {
      rows.push_back(std::move(row));
    }
  }
  return rows;
}

/// The file has a row for each y of IB2d's nodes. Python's has the diffusivity before them.
Case::Concentration read_matrix(Case& model, Ib2dKeys& keys, const std::filesystem::path& file) {
  model.files.insert(file);
  std::vector<NumberRow> rows = number_rows(read_text(file, Table::most_megabytes), file.string());
  Case::Concentration scalar{Table(formats::lattice(), file.string())};
  Origin origin{file.string()};
  if (!rows.empty() && rows[0].values.size() == 1) {
    scalar.diffusivity = rows[0].values[0];
    rows.erase(rows.begin());
  }
  if (const auto* entry = keys.find("kDiff")) {
    scalar.diffusivity = keys.number_or_zero("kDiff");
    origin = entry->origin;
  }
  if (scalar.diffusivity < 0) {
    throw InputError(origin, fmt::format("the diffusivity, {}, is below 0.", scalar.diffusivity));
  }
  const double nx = keys.positive("Nx");
  const double ny = keys.positive("Ny");
  if (static_cast<double>(rows.size()) != ny) {
    throw InputError({file.string()},
                     fmt::format("this has {} rows, but Ny is {}.", rows.size(), ny));
  }
  const Case::Pair spacing{keys.positive("Lx") / nx, keys.positive("Ly") / ny};
  for (int j = 0; const auto& [line, values] : rows) {
    if (static_cast<double>(values.size()) != nx) {
      throw InputError({file.string(), line},
                       fmt::format("this row has {} values, but Nx is {}.", values.size(), nx));
    }
    for (int i = 0; const double value : values) {
      scalar.values.add_row({i++ * spacing[0], j * spacing[1], value}, line);
    }
    ++j;
  }
  return scalar;
}

std::string flux_of(Ib2dKeys& keys) {
  const double kind = keys.number_or_zero("source");
  const double k = keys.number_or_zero("k_source");
  if (kind != 0 && kind != 1 && kind != 2 && kind != 3) {
    throw InputError(keys.find("source")->origin, "source must be 0, 1, 2 or 3.");
  }
  return kind == 0   ? ""
         : kind == 1 ? fmt::format("= {} m/s", k)
         : kind == 2
             ? fmt::format("= {} m/s * ({} - concentration)", k, keys.number_or_zero("c_inf"))
             : fmt::format("= {} m/s * concentration", k);
}

/// What the case's own please_Form_Boussinesq_Forcing_Terms sets, if it is like IB2d's examples: g,
/// and a list of the nodes on which the force acts. Only the code that it calls counts.
struct BoussinesqCode {
  double g = NAN;
  std::vector<NumberRow> nodes;
  std::string missing;  ///< The file of nodes that the code reads, if it is not there.

  BoussinesqCode(Case& model, const std::filesystem::path& file) {
    model.files.insert(file);
    std::string code;
    std::set<std::string> gravities;
    for (std::string line : called_code(read_text(file, Table::most_megabytes), boussinesq_function,
                                        file.extension() != ".py")) {
      code += line + '\n';
      std::erase_if(line, [](char c) { return c == ' ' || c == '\t' || c == ';'; });
      if (line.starts_with("g=") ||
          (line.starts_with('g') && line.find_first_of("*/+-") == 1 && line[2] == '=')) {
        gravities.insert(line);
      }
    }
    if (gravities.size() == 1) {
      char* end = nullptr;
      g = std::strtod(gravities.begin()->c_str() + 2, &end);
      g = *end == 0 ? g : NAN;
    }
    read_nodes(model, code, file);
  }

  /// From the one list or the one file that the code has. Of several, any could be the last word.
  void read_nodes(Case& model, const std::string& code, const std::filesystem::path& file) {
    constexpr std::string_view opening = "inds = [";
    const std::size_t list = code.find(opening);
    const std::size_t suffix = std::min(code.find(".mesh'"), code.find(".mesh\""));
    if (suffix != std::string::npos && list == std::string::npos) {
      const std::size_t start = code.find_last_of("'\"\n/", suffix) + 1;
      const std::string name = code.substr(start, suffix - start) + ".mesh";
      if (const auto mesh = find_file(file.parent_path() / name)) {
        model.files.insert(*mesh);
        nodes = number_rows(read_text(*mesh, Table::most_megabytes), mesh->string());
      } else {
        missing = name;
      }
    } else if (suffix == std::string::npos && list != std::string::npos &&
               list == code.rfind(opening)) {
      const std::size_t start = list + opening.size();
      const std::string numbers = code.substr(start, code.find(']', list) - start);
      if (numbers.find_first_not_of("0123456789 \t\n,") == std::string::npos) {
        nodes = number_rows(numbers, file.string());
      }
    }
  }

  /// The least and the greatest index along x and along y, if the nodes fill that rectangle.
  [[nodiscard]] std::optional<std::array<Case::Pair, 2>> rectangle() const {
    std::set<Case::Pair> distinct;
    std::array<Case::Pair, 2> range{{{INFINITY, -INFINITY}, {INFINITY, -INFINITY}}};
    for (const auto& [line, values] : nodes) {
      if (values.size() != 2) {
        return std::nullopt;
      }
      distinct.insert({values[0], values[1]});
      for (const int axis : {0, 1}) {
        range[axis] = {std::min(range[axis][0], values[axis]),
                       std::max(range[axis][1], values[axis])};
      }
    }
    const double count = (range[0][1] - range[0][0] + 1) * (range[1][1] - range[1][0] + 1);
    return count == static_cast<double>(distinct.size()) ? std::optional(range) : std::nullopt;
  }
};

/// IB2d's force is rho expansion_coeff g c, along gravity. MATLAB's starts as tanh(20 t).
void read_buoyancy(Case& model, Ib2dKeys& keys, const Origin& flag,
                   const std::filesystem::path& folder) {
  Case::Concentration& scalar = *model.concentration;
  const double coefficient = keys.number_or_zero("expansion_coeff");
  scalar.expansion = coefficient != 0 ? -coefficient : -1;
  const Case::Pair down{keys.number_or_zero("x_gravity_vec_comp"),
                        keys.number_or_zero("y_gravity_vec_comp")};
  const double norm = std::hypot(down[0], down[1]);
  if (keys.on("gravity") == nullptr || norm == 0) {
    throw InputError(flag, "boussinesq needs gravity = 1, with a direction.");
  }
  const std::string stem = (folder / boussinesq_function).string();
  const auto python = find_file(stem + ".py");
  const bool runs_python =
      python && find_file(folder / "main2d.py") && !find_file(folder / "main2d.m");
  const auto matlab = runs_python ? std::nullopt : find_file(stem + ".m");
  const auto file = matlab ? matlab : python;
  const auto code = file ? std::optional(BoussinesqCode(model, *file)) : std::nullopt;
  const auto range = code ? code->rectangle() : std::nullopt;
  scalar.gravity_is_known = range && std::isfinite(code->g);
  scalar.region = range ? "" : "1";
  for (int axis = 0; axis < 2 && range; ++axis) {
    const double spacing =
        keys.positive(axis == 0 ? "Lx" : "Ly") / keys.positive(axis == 0 ? "Nx" : "Ny");
    const double first = matlab ? 1 : 0;
    scalar.region += fmt::format("{}({} <= {} < {})", axis == 0 ? "" : " * ",
                                 ((*range)[axis][0] - first - 0.5) * spacing, "xy"[axis],
                                 ((*range)[axis][1] - first + 0.5) * spacing);
  }
  const double g = code && std::isfinite(code->g) ? code->g : 0;
  for (const int axis : {0, 1}) {
    scalar.gravity[axis] = down[axis] == 0 ? "0 m/s^2"
                                           : fmt::format("({}{}) m/s^2", g * down[axis] / norm,
                                                         matlab ? " * tanh(20 * t)" : "");
  }
  if (code && !code->missing.empty()) {
    model.leave_out(
        flag,
        fmt::format("boussinesq = 1 takes its region from {}, which is missing",
                    excerpt(code->missing)),
        fmt::format("{} reads it. Put it in the case's folder. With --skip-unsupported, the config "
                    "has a marked place for the region as a formula.",
                    file->filename().string()));
  } else if (!scalar.gravity_is_known) {
    model.leave_out(flag, "boussinesq = 1 takes g and its region from your own code",
                    "Only a plain g and a rectangle of nodes are understood. With "
                    "--skip-unsupported, the config has a marked place for them as a formula.");
  } else {
    model.pass_over({file->string()}, "all of this code but its g and its rectangle of nodes",
                    "The force there is taken as rho expansion_coeff g c.");
  }
}

}  // namespace

void read_ib2d_transport(Case& model, Ib2dKeys& keys, const std::filesystem::path& folder) {
  const auto* flag = keys.on("concentration");
  const auto* heavy = keys.on("boussinesq");
  if (flag == nullptr) {
    if (heavy != nullptr) {
      throw InputError(heavy->origin, "boussinesq needs concentration = 1.");
    }
    return;
  }
  const std::filesystem::path name = folder / (model.title + ".concentration");
  const auto file = find_file(name);
  if (!file) {
    throw InputError(flag->origin,
                     fmt::format("this needs the table {}, which is missing.", name.string()));
  }
  model.concentration = read_matrix(model, keys, *file);
  model.concentration->flux = flux_of(keys);
  if (heavy != nullptr) {
    read_buoyancy(model, keys, heavy->origin, folder);
  }
}

}  // namespace chyle
