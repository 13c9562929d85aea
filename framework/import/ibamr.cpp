#include <fmt/format.h>
#include <fmt/ranges.h>

#include <chyle/table_formats.hpp>
#include <chyle/text.hpp>
#include <cmath>
#include <utility>

#include "import/readers.hpp"

namespace chyle {
namespace {

namespace fs = std::filesystem;
using Entry = InputFile::Entry;

constexpr const char* initializer = "IBStandardInitializer";
constexpr std::size_t most_structures = 256;

/// The structures that the input file names, or else one for each .vertex file.
std::vector<std::pair<std::string, Origin>> structure_names(const InputFile& input,
                                                            const fs::path& folder) {
  std::vector<std::pair<std::string, Origin>> names;
  for (const Entry& entry : input.entries()) {
    if (entry.key == "structure_names" || entry.key.starts_with("base_filenames_")) {
      if (input.find(entry.block, entry.key) != &entry) {
        continue;  // a later line takes its place
      }
      for (const std::string& name : input.words(entry)) {
        names.emplace_back(name, entry.origin);
      }
    }
  }
  for (const fs::path& file : names.empty() ? files_in(folder) : std::vector<fs::path>{}) {
    if (file.extension() == ".vertex") {
      names.emplace_back(file.stem().string(), Origin{file.string()});
    }
  }
  if (names.size() > most_structures) {
    throw InputError({folder.string()},
                     fmt::format("the case is past the limit of {} structures.", most_structures));
  }
  return names;
}

/// A case without a structure may be a flow alone. Anything else is refused, by what it is.
void require_flow_alone(Case& model, const InputFile& input, const fs::path& folder,
                        const ImportOptions& options) {
  if (input.first_in("CartesianGeometry") == nullptr) {
    throw InputError({folder.string()},
                     "this is no IB2d or IBAMR case: it has no .vertex file, "
                     "and no input2d that names a structure.");
  }
  const Entry* elements = input.first_in("IBFE");
  const Entry* method = elements != nullptr ? elements : input.first_in("IB");
  if (method != nullptr && !options.skip_unsupported) {
    throw InputError(
        method->origin,
        fmt::format("this is an IBAMR case {} (the block {}), and its body is missing: there is no "
                    ".vertex file, since {}. Chyle's bodies are points joined by springs and "
                    "beams. Write the body as such tables, or add --skip-unsupported to import the "
                    "flow alone.",
                    elements != nullptr ? "of finite elements" : "with an immersed body",
                    excerpt(method->block),
                    elements != nullptr ? "its mesh and its stresses are in its C++"
                                        : "its C++ makes the points"));
  }
  if (method != nullptr) {
    model.leave_out(method->origin, "the body, which has no .vertex file", "The flow runs alone.");
  }
  model.title = "An IBAMR flow";
}

/// One structure's tables, with what its block in the input file changes in them.
class StructureReader {
public:
  StructureReader(Case& model, const InputFile& input, const fs::path& folder, std::string name)
      : model_(model), input_(input), name_(std::move(name)), stem_((folder / name_).string()) {
    if (const Entry* entry = input.find(initializer, "length_scale_factor")) {
      length_scale_ = input.number(*entry);
    }
  }

  Case::Body read(const Origin& named_at, int first_index) {
    Case::Body body{
        name_,
        model_.read_table(stem_ + ".vertex", formats::as_ibamr(formats::points()), named_at),
        {}};
    const Entry* entry = input_.find(initializer, "posn_shift");
    const auto shift = entry != nullptr ? input_.numbers(*entry, 2) : std::vector<double>(2);
    for (int row = 0; row < body.points.size(); ++row) {
      for (const int axis : {0, 1}) {
        body.points(row, axis) = length_scale_ * (body.points(row, axis) + shift[axis]);
      }
    }
    if (auto table = enabled(".spring", "enable_springs", formats::ibamr_springs())) {
      body.laws.push_back({"springs", "spring_table", linear_springs(std::move(*table))});
    }
    if (auto table = enabled(".beam", "enable_beams", formats::beams())) {
      make_uniform(*table, "uniform_beam_bend_rigidity", 3);
      make_uniform(*table, "uniform_beam_curvature", 4, 2);
      body.laws.push_back({"beams", "beam_table", std::move(*table)});
    }
    if (auto table = enabled(".target", "enable_target_points", formats::targets())) {
      make_uniform(*table, "uniform_target_stiffness", 1);
      make_uniform(*table, "uniform_target_damping", 2);
      body.laws.push_back({"targets", "target_table", std::move(*table)});
    }
    if (auto table = enabled(".mass", "enable_bdry_mass", formats::ibamr_masses())) {
      make_uniform(*table, "uniform_bdry_mass", 1);
      make_uniform(*table, "uniform_bdry_mass_stiffness", 2);
      body.laws.push_back({"masses", "mass_table", std::move(*table)});
    }
    for (Case::Law& law : body.laws) {
      law.table.count_from_zero(first_index, body.points.size());
    }
    leave_out_other_tables();
    check_level();
    return body;
  }

private:
  [[nodiscard]] const Entry* setting(const std::string& key) const {
    return input_.find(fmt::format("{}/{}", initializer, name_), key);
  }

  [[nodiscard]] bool has(const std::string& suffix, const std::string& flag) const {
    const Entry* entry = setting(flag);
    return (entry == nullptr || input_.number(*entry) != 0) && find_file(stem_ + suffix);
  }

  std::optional<Table> enabled(const std::string& suffix, const std::string& flag,
                               TableFormat format) {
    if (!has(suffix, flag)) {
      return std::nullopt;
    }
    return model_.read_table(stem_ + suffix, formats::as_ibamr(std::move(format)), {});
  }

  /// A key of the input file that takes the place of `count` columns.
  void make_uniform(Table& table, const std::string& key, int first, int count = 1) const {
    const Entry* entry = setting(key);
    if (entry == nullptr) {
      return;
    }
    const auto values = input_.numbers(*entry, count);
    const auto range = table.format().columns[first].range;
    if ((range == TableFormat::Range::not_negative && values[0] < 0) ||
        (range == TableFormat::Range::positive && values[0] <= 0)) {
      throw InputError(entry->origin, fmt::format("{} cannot be {}.", key, values[0]));
    }
    for (int row = 0; row < table.size(); ++row) {
      for (int n = 0; n < count; ++n) {
        table(row, first + n) = values[n];
      }
    }
    model_.notes.push_back(fmt::format("{} has {} = {}.", name_, key, fmt::join(values, ", ")));
  }

  /// The fifth column picks a function of the user's C++, where IB2d's is an exponent.
  Table linear_springs(Table table) {
    for (int row = 0; row < table.size(); ++row) {
      table(row, 3) *= std::abs(length_scale_);
    }
    make_uniform(table, "uniform_spring_stiffness", 2);
    make_uniform(table, "uniform_spring_rest_length", 3);
    make_uniform(table, "uniform_spring_force_fcn_idx", 4);
    Table linear(formats::springs(), stem_ + ".spring");
    bool named = false;
    for (int row = 0; row < table.size(); ++row) {
      if (table(row, 4) == 0) {
        linear.add_row({table(row, 0), table(row, 1), table(row, 2), table(row, 3), 1},
                       table.origin(row).line);
      } else if (!std::exchange(named, true)) {
        model_.leave_out(table.origin(row), "springs call force functions of your own C++",
                         "Give them an exponent in a `spring_table`, or write a plugin.");
      }
    }
    return linear;
  }

  void check_level() {
    const Entry* level = setting("level_number");
    const Entry* levels = input_.find("GriddingAlgorithm", "max_levels");
    if (level != nullptr && levels != nullptr &&
        input_.plain_number(*level).value_or(INFINITY) + 1 <
            input_.plain_number(*levels).value_or(0)) {
      model_.pass_over(level->origin, name_ + " lies on a coarser level than the finest",
                       "Here it meets the finest grid, so its kernel is narrower.");
    }
  }

  void leave_out_other_tables() {
    static constexpr std::array<std::array<const char*, 4>, 5> others{{
        {".xspring", "enable_xsprings", "springs between structures",
         "Use a `spring_table` whose `on` lists all the structures, in order."},
        {".anchor", "enable_anchor_points", "anchored points", "Use stiff targets."},
        {".rod", "enable_rods", "rods", "They need three dimensions. Use springs and beams."},
        {".source", "enable_sources", "sources and sinks", "Use a source of type `reservoir`."},
        {".inst", "enable_instrumentation", "flow meters and gauges",
         "Use a diagnostic of type `flow_meters`, or probes."},
    }};
    for (const auto& [suffix, flag, feature, instead] : others) {
      if (has(suffix, flag)) {
        model_.leave_out({stem_ + suffix}, feature, instead);
      }
    }
  }

  Case& model_;
  const InputFile& input_;
  std::string name_;
  std::string stem_;
  double length_scale_ = 1;
};

}  // namespace

Case read_ibamr(Case flagged, const InputFile& input, const fs::path& folder,
                const ImportOptions& options) {
  Case model = std::move(flagged);
  model.program = "IBAMR";
  const auto names = structure_names(input, folder);
  if (names.empty()) {
    require_flow_alone(model, input, folder, options);
  }
  read_ibamr_flow(model, input, options);
  const int first = options.first_index.value_or(0);
  if (!names.empty()) {
    model.notes.push_back(fmt::format("The tables count points from {}, as {}.", first,
                                      options.first_index ? "--first-index says" : "IBAMR does"));
  }
  for (const auto& [name, origin] : names) {
    model.bodies.push_back(StructureReader(model, input, folder, name).read(origin, first));
    model.title += (model.title.empty() ? "" : ", ") + name;
  }
  report_ibamr_rest(model, input);
  report_ibamr_code(model, folder);
  return model;
}

}  // namespace chyle
