#include "scratch.hpp"

namespace {

const std::string model = R"(title = "At ${load} Pa"
[parameters]
load = "5 Pa"
count = 4
twice = "${2 * count}"
[ranges.load]
from = "0 Pa"
to = "0.1 cmH2O"
advice = "Use the stiff model."
[ranges.count]
from = 1
[domain]
cells = "${twice}"
pressure = "${load}"
)";

using Texts = std::vector<std::string>;

Texts raised(const chyle::Config& config) {
  Texts all;
  for (const auto& warning : config.warnings) {
    all.push_back(warning.code + " " + warning.place);
  }
  return all;
}

}  // namespace

TEST_CASE("a parameter is unread once no setting depends on it, and can then be dropped") {
  const Scratch scratch;
  CHECK(raised(scratch.load(model)).empty());
  CHECK(raised(scratch.load(model, {"domain.pressure=1 Pa"})) == Texts{"unread_parameter load"});
  CHECK(raised(scratch.load(model, {"twice=8"})) == Texts{"unread_parameter count"});
  CHECK(raised(scratch.load(model, {"domain.cells=8"})) ==
        Texts{"unread_parameter count", "unread_parameter twice"});
  CHECK(raised(scratch.load(model, {"twice=8", "count=false"})).empty());
  scratch.write("model.toml", model);
  CHECK(raised(scratch.load("include = 'model.toml'\n[parameters]\ntwice = 8\ncount = false"))
            .empty());
  check_refused([&] { return scratch.load(model, {"count=false"}); }, {"no name 'count'"});
  check_refused([&] { return scratch.load("include = 'model.toml'\nparameters.cont = false"); },
                {"no parameters.cont to drop", "'count'"});
}

TEST_CASE("a parameter outside its range gets the config's advice, and a bound is inside") {
  const Scratch scratch;
  const auto config = scratch.load(model, {"load=1 cmH2O"});
  REQUIRE(raised(config) == Texts{"out_of_range load"});
  CHECK(config.warnings[0].what ==
        "The parameter load is 98.0665 Pa, but this config is meant for 0 Pa to 9.80665 Pa.");
  CHECK(config.warnings[0].advice == "Use the stiff model.");
  CHECK(config.tree.count("ranges") == 0);
  CHECK(raised(scratch.load(resolved_text(config))) == raised(config));
  CHECK(raised(scratch.load(model, {"load=1 mmH2O", "count=1"})).empty());
  CHECK(raised(scratch.load(model, {"load=0", "count=1e9"})).empty());
  CHECK(raised(scratch.load(model, {"load=-1e-9", "count=0"})) ==
        Texts{"out_of_range load", "out_of_range count"});
}

TEST_CASE("an including file changes or drops a range") {
  const Scratch scratch;
  scratch.write("model.toml", model);
  const std::string change =
      GENERATE("ranges.load.to = '1 kPa'", "ranges.load.to = false",
               "ranges.load.to = '${count * 1 cmH2O}'", "ranges.load = false", "ranges = false");
  const auto config = scratch.load("include = 'model.toml'\nparameters.load = 98\n" + change);
  CHECK(raised(config).empty());
  CHECK(raised(scratch.load(resolved_text(config))).empty());
}

TEST_CASE("a range that makes no sense is refused") {
  const auto [setting, word] = GENERATE(table<std::string, std::string>({
      {"ranges.lod.to=3", "Did you mean 'load'?"},
      {"ranges.load.too=3", "Did you mean 'to'?"},
      {"ranges.load.to=3 s", "ranges.load.to needs a pressure"},
      {"ranges.load.to=3", "has no unit"},
      {"ranges.load.to=-3 Pa", "is empty"},
      {"ranges.load.advice=3", "needs text"},
      {"ranges.load=[0, 3]", "`from`, `to` or both"},
  }));
  check_refused([&, &setting = setting] { return Scratch().load(model, {setting}); }, {word});
}
