#include <chyle/setup.hpp>

#include "config/toml_reader.hpp"
#include "config/toml_writer.hpp"
#include "scratch.hpp"

using chyle::toml_value;

namespace {

const std::string model = R"(title = "A model"
[parameters]
count = 4
half = "${gap / 2} mm"
gap = "3 mm"
load = "5 Pa"
[domain]
size = ["${count + 2} mm", "${half} mm"]
cells = "${count * 8}"
mirror = true
[force.zebra]
type = "tension"
pressure = "${7.5 + load} Pa"
[force.apple]
type = "bending"
)";

std::string shown(const chyle::Config& config, const std::string& key) {
  return chyle::toml_inline(config.tree.get_child(key));
}

}  // namespace

TEST_CASE("expressions read parameters, which may read each other") {
  const auto config = Scratch().load(model);
  CHECK(shown(config, "domain.size") == R"(["6 mm", "1.5 mm"])");
  CHECK(std::get<std::int64_t>(at(config, "domain.cells").data) == 32);
  CHECK(config.tree.count("parameters") == 0);
  REQUIRE(config.parameters.size() == 4);
  CHECK(config.parameters[1].value == 1.5);
  CHECK(config.parameters[1].unit == "mm");
}

TEST_CASE("a value knows its place and the parameters that it read") {
  const Scratch scratch;
  const auto config = scratch.load(model, {"count=2.5", "force.apple.stiffness=2 uN"});
  const auto& origin = at(config, "force.zebra.pressure").origin;
  CHECK(origin.place() == (scratch.folder() / "top.toml").string() + ":13:12");
  CHECK(origin.parameters == "load = 5 Pa");
  CHECK(at(config, "domain.size").origin.parameters == "count = 2.5, half = 1.5 mm, gap = 3 mm");
  CHECK(at(config, "force.apple.stiffness").origin.place() == "--set force.apple.stiffness");
}

TEST_CASE("a negative parameter keeps its sign beside an operator") {
  const auto config = Scratch().load("a = '(${p}^2) m'\nb = '-${p} m'\n[parameters]\np = -3");
  CHECK(chyle::notation().quantity(at(config, "a"), "m") == 9);
  CHECK(chyle::notation().quantity(at(config, "b"), "m") == 3);
}

TEST_CASE("an override of a parameter is converted to its declared unit") {
  const Scratch scratch;
  const auto pressure = [&](const std::string& setting) {
    return shown(scratch.load(model, {setting}), "force.zebra.pressure");
  };
  CHECK(pressure("load=0.002 kPa") == "\"9.5 Pa\"");
  CHECK(pressure("load=2") == "\"9.5 Pa\"");
  CHECK(pressure("parameters.load=\"20 dyn/cm^2\"") == "\"9.5 Pa\"");
  CHECK(pressure("load=${count / 2000} kPa") == "\"9.5 Pa\"");
  scratch.write("model.toml", model);
  CHECK(shown(scratch.load("include = 'model.toml'\nparameters.gap = '1 cm'"), "domain.size") ==
        R"(["6 mm", "5 mm"])");
}

TEST_CASE("an including file overrides key by key, and tables keep their order") {
  const Scratch scratch;
  scratch.write("models/model.toml", model);
  const auto config = scratch.load(R"(include = ["models/model.toml"]
[force.mango]
type = "tether"
[force.zebra]
type = "muscle")");
  CHECK(shown(config, "force") == R"({ zebra = { type = "muscle", pressure = "12.5 Pa" }, )"
                                  R"(apple = { type = "bending" }, mango = { type = "tether" } })");
  CHECK(at(config, "force.apple.type").folder == (scratch.folder() / "models").string());
}

TEST_CASE("a tilde is the home folder in includes, plugin folders and settings") {
  const Scratch home;
  home.write("model.toml", model);
  const char* before = std::getenv("HOME");
  const std::string kept = before != nullptr ? before : "";
  setenv("HOME", home.folder().c_str(), 1);
  const auto config = Scratch().load(
      "include = '~/model.toml'\nplugin_path = ['~', 'a/~']\nb.file = '~/model.toml'");
  std::filesystem::path file;
  chyle::Schema schema;
  schema.add("file", file, "A file.");
  read_settings(schema, config.tree.get_child("b"), "b", chyle::notation(), nullptr);
  setenv("HOME", kept.c_str(), 1);
  CHECK(shown(config, "title") == "\"A model\"");
  CHECK(shown(config, "plugin_path") == "[\"" + home.folder().string() + "\", \"a/~\"]");
  CHECK(file == home.folder() / "model.toml");
}

TEST_CASE("a file that two others include is read once, and undoes neither") {
  const Scratch scratch;
  scratch.write("model.toml", model);
  scratch.write("a.toml", "include = 'model.toml'\ntitle = 'A'");
  scratch.write("b.toml", "include = 'model.toml'\ndomain.cells = 7");
  const auto config = scratch.load("include = ['a.toml', 'b.toml']");
  CHECK(shown(config, "title") == "\"A\"");
  CHECK(shown(config, "domain.cells") == "7");
}

TEST_CASE("false drops a table or a key, but sets a switch") {
  const auto config =
      Scratch().load(model, {"force.zebra=false", "domain.cells=false", "domain.mirror=false"});
  CHECK(shown(config, "force") == R"({ apple = { type = "bending" } })");
  CHECK(shown(config, "domain") == R"({ size = ["6 mm", "1.5 mm"], mirror = false })");
}

TEST_CASE("units = SI holds for its own file, and for overrides that reach into it") {
  const Scratch scratch;
  scratch.write("si.toml", "units = 'SI'\ntime.end = 2\ntime.step = 0.1");
  const auto config = scratch.load("include = 'si.toml'\nfluid.density = 3", {"time.step=0.2"});
  CHECK(at(config, "time.end").si);
  CHECK(at(config, "time.step").si);
  CHECK_FALSE(at(config, "fluid.density").si);
  CHECK(at(scratch.load(resolved_text(config)), "time.end").si);
}

TEST_CASE("an override's value is TOML, or else bare text") {
  const auto config = Scratch().load(
      model, {"a.b=5 s", "a.c=sparse", "a.d=[1, '2 m']", "a.e={ f = 1.0 }", "title=1 # of 2"});
  CHECK(shown(config, "a") == R"({ b = "5 s", c = "sparse", d = [1, "2 m"], e = { f = 1.0 } })");
  CHECK(shown(config, "title") == "\"1 # of 2\"");
}

TEST_CASE("resolved text keeps parameters alive, and takes changes to the tree") {
  const Scratch scratch;
  auto config = scratch.load(model, {"load=0.001 kPa"});
  config.tree.get_child("domain.cells").data().data = std::int64_t{5};
  config.tree.put_child("output.file", chyle::SettingsTree({std::string("inputs/${a}.csv")}));
  const std::string text = resolved_text(config);
  CHECK(shown(scratch.load(text), "force.zebra.pressure") == "\"8.5 Pa\"");
  const auto again = scratch.load(text, {"load=2", "count=1"});
  CHECK(shown(again, "force.zebra.pressure") == "\"9.5 Pa\"");
  CHECK(shown(again, "domain.cells") == "5");
  CHECK(shown(again, "output.file") == "\"inputs/${a}.csv\"");
}

TEST_CASE("plain TOML keeps quoted keys whole, and lists of tables in order") {
  const auto tree =
      chyle::parse_toml("\"time.end\" = '${a}'\n[[b]]\nc = 2\n[[b]]\nc = 1", "s.toml");
  CHECK(toml_value(tree.find("time.end")->second.data()) == "\"${a}\"");
  CHECK(chyle::is_table_array(tree.get_child("b")));
  CHECK(chyle::toml_inline(tree.get_child("b")) == "[{ c = 2 }, { c = 1 }]");
}

TEST_CASE("a bad override is refused by name") {
  const auto [setting, words] = GENERATE(table<std::string, std::vector<std::string>>({
      {"lod=3", {"--set lod", "Did you mean 'load'?"}},
      {"Load=3", {"Letter case matters"}},
      {"load=3 s", {"--set load", "parameter load needs a pressure", "is a time"}},
      {"load=nan", {"parameter load", "finite"}},
      {"load=2,5 Pa", {"decimal comma", "2.5 Pa"}},
      {"load=true", {"parameter load needs a number"}},
      {"count=3 mm", {"parameter count needs a pure number"}},
      {"load", {"KEY=VALUE"}},
      {"load=", {"no value"}},
      {"a..b=1", {"empty part"}},
      {"load=“3 Pa”", {"curly quotes"}},
      {"domain.size=[3 mm, 1 mm]", {"--set domain.size: ", "needs quotes"}},
      {"force.zebar=false", {"no force.zebar to drop", "'zebra'"}},
      {"include=other.toml", {"only in a file"}},
  }));
  check_refused([&, &setting = setting] { return Scratch().load(model, {setting}); }, words);
}

TEST_CASE("a bad file is refused with its line and the cause") {
  const auto [text, words] = GENERATE(table<std::string, std::vector<std::string>>({
      {"\ninclude = 'absent.toml'", {"top.toml:2:11", "absent.toml", "No such file"}},
      {"include = '.'", {"not a file"}},
      {"include = 3", {"file's name"}},
      {"include = 'top.toml'", {"includes form a cycle"}},
      {"[parameters]\na = '${b}'\nb = '${a}'", {"top.toml:2", "cycle: a -> b -> a"}},
      {"include = 'model.toml'\nparameters.lod = 2", {"top.toml:2", "Did you mean 'load'?"}},
      {"include = 'model.toml'\nunits = 'SI'\nparameters.gap = 2", {"declared in mm"}},
      {"include = 'model.toml'\na = '${cont}'", {"top.toml:2:5", "Did you mean 'count'?"}},
      {"a = '${1 / n}'\nparameters.n = 0", {"not finite", "n = 0"}},
      {"a = '${1'", {"not closed"}},
      {"a = '${(1 + 2) mm}'", {"unit goes after"}},
      {"parameters.pi = 3", {"cannot name a parameter"}},
      {"parameters = 3", {"must be a table"}},
      {"units = 'cgs'", {"only be \"SI\""}},
      {"[[force]]\ntype = 'a'", {"[force.first]"}},
      {"\"time.end\" = 1", {"without quotes"}},
      {"a = 12:30:00", {"time of day"}},
      {"a = 1\na = 2", {"top.toml:2", "redefine"}},
  }));
  const Scratch scratch;
  scratch.write("model.toml", model);
  check_refused([&, &text = text] { return scratch.load(text); }, words);
}

TEST_CASE("a folder or a missing file is no config") {
  const Scratch scratch;
  check_refused([&] { return chyle::load_config(scratch.folder()); }, {"is a folder"});
  check_refused([&] { return chyle::load_config("absent.toml"); }, {"absent.toml: cannot read"});
}
