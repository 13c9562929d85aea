// Every type that a plugin offers is found here, and checked where a config uses it.

#include <chyle/testing/checks.hpp>
#include <chyle/text.hpp>
#include <set>

#include "allocations.hpp"
#include "catch.hpp"
#include "config/config.hpp"
#include "kernel/experiment.hpp"

using chyle::Kind;
using chyle::testing::no_faults;

namespace {

namespace fs = std::filesystem;
using Overrides = std::vector<std::string>;

const fs::path root = CHYLE_SOURCE_DIR;
const fs::path cases = root / "tests/sdk/cases";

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

/// The small cases come first, so that a large config is wired only for what they lack.
std::vector<fs::path> configs() {
  std::vector<fs::path> found;
  for (const fs::path& folder : {cases, root / "configs"}) {
    for (const fs::path& file : std::set<fs::path>(fs::recursive_directory_iterator(folder), {})) {
      if (file.extension() == ".toml" && !is_study(file)) {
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

const std::vector<Overrides> periodic_boxes{
    {}, {"fluid.precision=single"}, {"domain.mirror=true"}, {"domain.cells=[21, 15]"}};

const std::vector<Overrides> walled_boxes{
    {"domain.bottom=wall", "domain.top=mirror", "domain.bottom_speed=-3 m/s"},
    {"domain.left=mirror", "domain.right=wall", "domain.right_speed=2 m/s"},
    {"domain.left=wall", "domain.right=wall", "domain.bottom=wall", "domain.top=wall",
     "domain.top_speed=1 m/s", "domain.left_speed=2 m/s"},
    {"domain.left=wall", "domain.right=wall", "domain.bottom=wall", "domain.top=wall",
     "domain.mirror=true", "fluid.precision=single"}};

const std::vector<Overrides> open_boxes{
    {"domain.left=velocity", R"(domain.left_velocity=["(1 + y * t) m/s", "(y) m/s"])",
     "domain.right=pressure", "domain.right_resistance=2 Pa s/m^3",
     "domain.right_compliance=1 m^3/Pa", "domain.right_distal_resistance=3 Pa s/m^3",
     "domain.bottom=wall", "domain.top=wall"},
    {"domain.left=pressure", "domain.right=pressure", "domain.bottom=mirror", "domain.top=pressure",
     "domain.left_pressure=(t) Pa", "fluid.precision=single"}};

const std::vector<Overrides> round_boxes{
    {"domain.axisymmetric=true", "domain.depth=false"},
    {"domain.axisymmetric=true", "domain.depth=false", "domain.left=pressure", "domain.right=wall",
     "domain.bottom=wall", "domain.top=wall", "fluid.precision=single"}};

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
  const Overrides overrides{"domain.mirror=true", "fluid.precision=single"};
  check_members(*wire(cases / "formulas.toml", overrides).model);
}

TEST_CASE("every solver and coupling passes its check, on any edges") {
  for (const Kind kind : {Kind::fluid, Kind::coupling}) {
    for (const std::string& type : types_of(kind)) {
      for (const auto* boxes : {&periodic_boxes, &walled_boxes, &open_boxes, &round_boxes}) {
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
    const chyle::Field field({{8, 1.0}, {8, 1.0}}, chyle::Location::centre);
    const auto after = allocations();
    CHECK(after > before);
  }
}
