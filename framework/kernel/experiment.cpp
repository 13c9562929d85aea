#include "kernel/experiment.hpp"

#include <fmt/format.h>

#include <boost/property_tree/ptree.hpp>

#include "files/host.hpp"
#include "files/memory.hpp"

namespace chyle {
namespace {

constexpr int cells_for_a_thread = 16'000;  // with fewer, waiting costs more than sharing gains

template <class Table>
Schema schema_of(Table& settings) {
  Schema schema;
  settings.declare(schema);
  return schema;
}

/// A table of the config, or an empty one in its place.
SettingsTree table_of(const SettingsTree& config, const std::string& key) {
  const auto found = config.find(key);
  return found != config.not_found() ? found->second : SettingsTree(config.data());
}

/// Reads the keys that `settings` declares, and leaves the others to the table's plugin.
template <class Table>
void read_shared(Table& settings, const SettingsTree& table, const std::string& key,
                 const Notation& notation) {
  const Schema schema = schema_of(settings);
  std::vector<std::string> others;
  for (const auto& entry : table) {
    if (std::ranges::count(schema.settings(), entry.first, &Setting::name) == 0) {
      others.push_back(entry.first);
    }
  }
  SettingsTree own(table.data());
  for (const Setting& setting : schema.settings()) {
    if (const auto found = table.find(setting.name); found != table.not_found()) {
      own.push_back(*found);
      continue;
    }
    // A key that is missing may have been misspelt, and that is then the better message.
    for (const std::string& other : others) {
      if (setting.required && suggestion(other, {setting.name}).starts_with(" Did")) {
        own.push_back(*table.find(other));
      }
    }
  }
  read_settings(schema, own, key, notation, nullptr);
}

void require_known_tables(const SettingsTree& config) {
  static const std::vector<std::string> known{
      "title",  "plugin_path", "include",  "units",      "parameters", "domain",   "fluid",
      "time",   "output",      "coupling", "checkpoint", "structure",  "schedule", "force",
      "source", "diagnostic",  "accept",   "table",      "scalar",     "part",     "network"};
  for (const auto& [key, table] : config) {
    if (std::ranges::count(known, key) == 0) {
      const std::string advice =
          key == "config" ? " A study has, and 'chyle sweep' takes those." : suggestion(key, known);
      throw InputError(table.data().origin, fmt::format("A config has no '{}'.{}", key, advice));
    }
  }
}

/// A name becomes part of file names and keys.
void require_plain_name(const std::string& name, const SettingsTree& table, Kind kind) {
  if (!std::holds_alternative<std::monostate>(table.data().data)) {
    throw InputError(table.data().origin,
                     fmt::format("Each {0} needs a table with a name, such as [{0}.first], but "
                                 "{0}.{1} is a value.",
                                 name_of(kind), name));
  }
  const auto plain = [](unsigned char c) {
    return std::isalnum(c) != 0 || c == '_' || c == '-' || c > 127;
  };
  if (name.empty() || name.size() > 100 || !std::ranges::all_of(name, plain)) {
    throw InputError(
        table.data().origin,
        fmt::format("The name '{}' must be up to 100 letters, digits, _ and -.", name));
  }
}

void require_few_samples(const Experiment& experiment, double every, const SettingsTree& table,
                         const std::string& key) {
  if (experiment.time.end / every > tables::Output::most_samples) {
    throw InputError(
        origin_of(table, "every"),
        fmt::format("{}.every and time.end give more than the limit of {:.0f} samples.", key,
                    tables::Output::most_samples));
  }
}

/// The grid of a mirrored box has a mirror for a periodic bottom, so a scalar cannot tell. In a
/// round box that edge is a true surface.
void require_true_edges(const tables::Domain& domain, const SettingsTree& scalars) {
  for (const BoxSide side : box_sides) {
    const std::string edge = side.name();
    for (const auto& [name, table] : scalars) {
      for (const std::string& key : {edge, edge + "_flux"}) {
        if (domain.edges[side.index()] == "periodic" && !domain.axisymmetric &&
            table.count(key) > 0) {
          throw InputError(origin_of(table, key),
                           fmt::format("scalar.{}.{} is for an edge, but domain.{} is periodic.",
                                       name, key, edge));
        }
      }
    }
  }
}

/// Makes the components, kind by kind.
struct Wiring {
  Experiment& experiment;
  const SettingsTree& config;
  const Catalog& catalog;
  const Notation& notation;

  template <class Table>
  Member& add(Kind kind, const std::string& name, const std::string& key, const SettingsTree& table,
              Table& shared) const {
    read_shared(shared, table, key, notation);
    const auto& [type, library] = catalog.find(kind, shared.type, origin_of(table, "type"));
    if (is_script(library)) {
      experiment.files[key + ".type"] = library;
    }
    experiment.memory += type.memory(experiment.model->grid);
    require_memory(experiment.memory);
    Setup setup(*experiment.model, name, key, table, notation, schema_of(shared));
    Member& member = experiment.model->add(type, setup);
    for (const auto& [setting, path] : setup.files()) {
      experiment.files[key + "." + setting] = path;
    }
    return member;
  }

  template <class Table>
  void add_only(Kind kind, const std::string& key, Table& shared) const {
    add(kind, std::string(name_of(kind)), key, table_of(config, key), shared);
  }

  void add_all(Kind kind) const {
    const std::string group(name_of(kind));
    const SettingsTree tables = table_of(config, group);
    if (tables.empty()) {
      read_settings({}, tables, group, notation, nullptr);  // refuses a value in place of a table
    }
    for (const auto& [name, table] : tables) {
      require_plain_name(name, table, kind);
      const std::string key = group + "." + name;
      if (kind != Kind::diagnostic) {
        tables::Named shared;
        add(kind, name, key, table, shared);
        continue;
      }
      tables::Diagnostic shared{.every = experiment.output.every};
      Member& member = add(kind, name, key, table, shared);
      require_few_samples(experiment, shared.every, table, key);
      experiment.diagnostics.push_back({&member, shared.every});
    }
  }
};

}  // namespace

std::vector<std::filesystem::path> plugin_folders(const SettingsTree& config) {
  const Value value = table_of(config, "plugin_path").data();
  const auto* list = std::get_if<Value::List>(&value.data);
  std::vector<std::filesystem::path> folders;
  for (const Value& item : list != nullptr ? *list : Value::List{value}) {
    if (const auto* text = std::get_if<std::string>(&item.data)) {
      folders.push_back(absolute(std::filesystem::path(item.folder) / *text).lexically_normal());
    }
  }
  return folders;
}

Experiment::Experiment(const SettingsTree& config, const Catalog& catalog, const Notation& notation,
                       int threads) {
  const auto read_whole = [&](auto& settings, const std::string& key) {
    read_settings(schema_of(settings), table_of(config, key), key, notation, nullptr);
  };
  tables::Domain domain;
  tables::Fluid fluid;
  tables::Coupling coupling;
  require_known_tables(config);
  read_shared(top, config, "", notation);
  // A config with no grid is a network, or else only reads measurements.
  const bool gridded = config.count("domain") + config.count("structure") > 0 ||
                       config.count("network") + config.count("part") + config.count("table") == 0;
  if (gridded) {
    read_whole(domain, "domain");
    read_shared(fluid, table_of(config, "fluid"), "fluid", notation);
  } else if (time.type = "lumped"; config.count("fluid") > 0) {
    read_whole(fluid, "fluid");
  }
  read_shared(time, table_of(config, "time"), "time", notation);
  read_whole(output, "output");
  read_whole(checkpoint, "checkpoint");
  if (output.every == 0) {
    const double wanted = time.end / 200;
    output.every =
        std::isnan(time.step) ? wanted : time.step * std::ceil(wanted / time.step - 1e-6);
  }
  require_few_samples(*this, output.every, table_of(config, "output"), "output");
  for (const auto& [name, table] : table_of(config, "table")) {
    tables::Measured measured;
    read_shared(measured, table, "table." + name, notation);
    files["table." + name + ".file"] = measured.file;
  }

  const Grid grid = (gridded ? domain.grid(table_of(config, "domain")) : Grid{{0, 1}, {0, 1}})
                        .with(fluid.precision == "single" ? Precision::single : Precision::full);
  // The state, its two copies, and a stepper's work; in a flat box, a solver's and the output too.
  const double fields = 3 * (dimensions + 1) + 2 * dimensions + (dimensions == 2 ? 11 : 0);
  const double field = (grid.in_cells(grid.size()).array() + 10).prod() / grid.copies();
  const double bytes =
      grid.precision == Precision::single && dimensions > 2 ? sizeof(float) : sizeof(double);
  memory = 30e6 + fields * bytes * field;
  memory += sizeof(double) * field *
            static_cast<double>((dimensions == 2 ? 6 : 0) * table_of(config, "source").size() +
                                6 * dimensions * table_of(config, "scalar").size());
  require_memory(memory);
  const auto useful = static_cast<int>(grid.cells() / cells_for_a_thread);
  model = std::make_unique<Model>(grid, fluid, std::min(threads, useful));
  model->edges.set(domain.conditions, time.end, table_of(config, "domain"));

  const Wiring wiring{*this, config, catalog, notation};
  wiring.add_all(Kind::structure);
  memory +=
      300.0 * dimensions * model->points.size();  // the same, and kernel weights and force laws
  require_memory(memory);
  if (gridded || config.count("coupling") > 0) {
    wiring.add_only(Kind::coupling, "coupling", coupling);
  }
  require_true_edges(domain, table_of(config, "scalar"));
  for (const Kind kind :
       {Kind::scalar, Kind::schedule, Kind::part, Kind::network, Kind::force, Kind::source}) {
    wiring.add_all(kind);
  }
  if (gridded) {
    wiring.add_only(Kind::fluid, "fluid", fluid);
  }
  wiring.add_only(Kind::stepper, "time", time);
  wiring.add_all(Kind::diagnostic);
}

std::vector<double> Experiment::intervals() const {
  std::vector<double> all = model->pressure_intervals;
  all.push_back(output.every);
  for (const Sampled& diagnostic : diagnostics) {
    all.push_back(diagnostic.every);
  }
  return all;
}

}  // namespace chyle
