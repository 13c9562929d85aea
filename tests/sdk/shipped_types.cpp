// Every type that a plugin offers is found here, and checked where a config uses it.

#include <chyle/testing/bench.hpp>
#include <chyle/text.hpp>
#include <set>

#include "allocations.hpp"
#include "boxes.hpp"
#include "catch.hpp"
#include "config/config.hpp"
#include "kernel/experiment.hpp"

using chyle::Kind;
using chyle::testing::no_faults;

namespace {

namespace fs = std::filesystem;

const fs::path root = CHYLE_SOURCE_DIR;
const fs::path cases = root / "tests/sdk/cases" / (chyle::dimensions == 3 ? "3d" : "");

const chyle::Catalog& catalog() {
  static const chyle::Catalog plugins({CHYLE_PLUGIN_DIR});
  return plugins;
}

std::set<std::string> types_of(Kind kind) {
  std::set<std::string> names;
  for (const auto& entry : catalog().entries()) {
    // The stepper for no grid is tried with the networks' configs.
    if (entry.type.kind == kind && entry.type.name != "lumped") {
      names.insert(entry.type.name);
    }
  }
  REQUIRE(!names.empty());
  return names;
}

chyle::Experiment wire(const fs::path& config, const Overrides& overrides) {
  return {chyle::load_config(config, overrides).tree, catalog(), chyle::notation()};
}

bool is_study(const fs::path& file) {
  return chyle::read_text(file, 1).find("\nconfig = ") != std::string::npos;
}

/// A config with no grid is run by the flat program.
bool fits(const fs::path& file) {
  const chyle::Config config = chyle::load_config(file);
  const auto size = config.tree.get_child_optional("domain.size");
  return (size ? std::get<chyle::Value::List>(size->data().data).size() : 2) == chyle::dimensions;
}

/// The small cases come first, so that a large config is wired only for what they lack.
std::vector<fs::path> configs() {
  std::vector<fs::path> found;
  for (const fs::path& folder : {cases, root / "configs"}) {
    for (const fs::path& file : std::set<fs::path>(fs::recursive_directory_iterator(folder), {})) {
      if (file.extension() == ".toml" && !is_study(file) && fits(file)) {
        found.push_back(file);
      }
    }
  }
  return found;
}

void check_members(chyle::Model& model) {
  for (chyle::Member& member : model.members) {
    if (member.kind != Kind::stepper) {
      INFO(member.key);
      CHECK(chyle::testing::check(model, member) == no_faults);
    }
  }
}

void check_steps_allocate_nothing(chyle::Model& model, double length) {
  auto& stepper = model.only(Kind::stepper).as<chyle::Stepper>();
  const auto step = [&](double share) {
    stepper.advance({model.state.time, share * length, share < 1});
    model.state.time += share * length;
    model.evolve(share * length);
  };
  step(1);  // caches may fill in the first
  const auto before = allocations();
  for (const double share : {1.0, 0.9, 0.8}) {
    step(share);
  }
  const auto after = allocations();
  CHECK(after == before);
}

Overrides with(Overrides overrides, const std::string& more) {
  overrides.push_back(more);
  return overrides;
}

}  // namespace

TEST_CASE("every structure, scalar, schedule, force, source and diagnostic passes its check") {
  std::set<std::string> unchecked;
  const std::array kinds{Kind::structure, Kind::scalar, Kind::schedule, Kind::part,
                         Kind::network,   Kind::force,  Kind::source,   Kind::diagnostic};
  for (const Kind kind : kinds) {
    unchecked.merge(types_of(kind));
  }
  for (const fs::path& file : configs()) {
    INFO(file);
    const chyle::Config config = chyle::load_config(file);
    const std::size_t before = unchecked.size();
    for (const Kind kind : kinds) {
      const chyle::SettingsTree none;
      for (const auto& table : config.tree.get_child(std::string(name_of(kind)), none)) {
        unchecked.erase(std::get<std::string>(table.second.get_child("type").data().data));
      }
    }
    if (unchecked.size() < before) {
      const chyle::Experiment experiment(config.tree, catalog(), chyle::notation());
      check_members(*experiment.model);
      check_steps_allocate_nothing(*experiment.model, 1e-6);
    }
  }
  INFO("Use these types in a config, under configs/ or tests/sdk/cases/.");
  CAPTURE(unchecked);
  CHECK(unchecked.empty());
}

TEST_CASE("the types that need no vessel pass when mirrored, and in single precision") {
  check_members(*wire(cases / "formulas.toml", with(mirrored, "fluid.precision=single")).model);
}

TEST_CASE("every solver and coupling passes its check, on any edges") {
  for (const Kind kind : {Kind::fluid, Kind::coupling}) {
    for (const std::string& type : types_of(kind)) {
      for (const auto* boxes : {&closed_boxes, &open_boxes}) {
        for (const Overrides& box : *boxes) {
          const Overrides overrides = with(box, std::string(name_of(kind)) + ".type=" + type);
          CAPTURE(overrides);
          const auto experiment = wire(cases / "ports.toml", overrides);
          chyle::Model& model = *experiment.model;
          CHECK(chyle::testing::check(model, model.only(kind)) == no_faults);
          check_steps_allocate_nothing(model, 1e-3);
        }
      }
    }
  }
}

TEST_CASE("every stepper passes its check, with and without a force") {
  const Overrides tether{"force.hold.type=tether", "force.hold.on=ring",
                         "force.hold.stiffness=100 N/m^2"};
  for (const std::string& type : types_of(Kind::stepper)) {
    for (const Overrides& forces : {Overrides{}, tether}) {
      CAPTURE(type, forces);
      const auto experiment = wire(cases / "ring.toml", with(forces, "time.type=" + type));
      chyle::Model& model = *experiment.model;
      CHECK(chyle::testing::check(model, model.only(Kind::stepper)) == no_faults);
      check_steps_allocate_nothing(model, 1e-3);
    }
  }
}

TEST_CASE("every stepper, and the sources that need no vessel, pass with open edges") {
  for (const Overrides& box : open_boxes) {
    CAPTURE(box);
    check_members(*wire(cases / "formulas.toml", with(box, "structure.axis.closed=false")).model);
    for (const std::string& type : types_of(Kind::stepper)) {
      CAPTURE(type);
      const auto experiment = wire(cases / "ports.toml", with(box, "time.type=" + type));
      chyle::Model& model = *experiment.model;
      CHECK(chyle::testing::check(model, model.only(Kind::stepper)) == no_faults);
      check_steps_allocate_nothing(model, 1e-3);
    }
  }
}

TEST_CASE("allocations are counted") {
  if (const auto before = allocations()) {
    const chyle::Field field(chyle::testing::unit_square(8), chyle::Location::centre);
    const auto after = allocations();
    CHECK(after > before);
  }
}
