#include <fmt/format.h>

#include "config/limits.hpp"
#include "scratch.hpp"

namespace limits = chyle::limits;

namespace {

const std::string clean = "title = \"Café\"\n[domain]\ndepth = \"5 µm\"\nlow = -2\n";

/// For text within Latin-1, whose bytes are also its code points.
std::string wide(const std::string& latin, int width, bool little, bool marked) {
  std::string bytes;
  const auto add = [&](unsigned code) {
    for (int i = 0; i < width; ++i) {
      bytes += static_cast<char>(code >> 8 * (little ? i : width - 1 - i));
    }
  };
  if (marked) {
    add(0xFEFF);
  }
  for (const unsigned char c : latin) {
    add(c);
  }
  return bytes;
}

std::string repeated(const std::string& pattern, std::size_t count) {
  std::string text;
  for (std::size_t i = 0; i < count; ++i) {
    text += fmt::format(fmt::runtime(pattern), i, i + 1);
  }
  return text;
}

}  // namespace

TEST_CASE("a file reads the same however it was saved, and as an include too") {
  const std::string latin = "title = \"Caf\xE9\"\r\n[domain]\r\ndepth = \"5 \xB5m\"\r\nlow = -2";
  const Scratch scratch;
  const std::string expected = resolved_text(scratch.load(clean));
  for (const std::string& bytes : std::vector<std::string>{
           "\xEF\xBB\xBF" + clean, latin, wide(latin, 2, true, true), wide(latin, 2, false, true),
           wide(latin, 2, true, false), wide(latin, 4, true, true),
           "title = \"Café\"\r[domain]\rdepth\u00A0=\u00A0\"5 µm\"\rlow = \u22122\r"}) {
    CHECK(resolved_text(scratch.load(bytes)) == expected);
    scratch.write("a modèl [2] (new).toml", bytes);
    CHECK(resolved_text(scratch.load("include = 'a modèl [2] (new).toml'")) == expected);
  }
  CHECK(resolved_text(scratch.load(clean, {"domain.depth=5 \xB5m\r"})) == expected);
}

TEST_CASE("what is mistyped gets its line, the cause and the right spelling") {
  using namespace std::string_literals;
  const auto [line, word] = GENERATE(table<std::string, std::string>({
      {"ratio = 0,5", "ratio = 0.5"},
      {"ratio = .5", "0.5"},
      {"ratio = 1.2.3", "one decimal point"},
      {"end = “5 s”", "curly quotes"},
      {"end = \"5 s”", "curly quote"},
      {"end = 5 s", "end = \"5 s\""},
      {"end = 5 µs", "end = \"5 µs\""},
      {"end: 5", "key = value"},
      {"mirror = True", "mirror = true"},
      {"```toml", "Markdown"},
      {"// note", "comment starts with #"},
      {"Include = 'a.toml'", "Did you mean 'include'? Letter case matters."},
      {"[Parameters]", "Letter case matters"},
      {R"(include = "C:\Users\me\a.toml")", "\"C:/Users/me/a.toml\""},
      {R"(include = "C:\temp\new")", "\"C:/temp/new\""},
      {R"(include = "models\base.toml")", "\"models/base.toml\""},
      {R"(include = 'models\base.toml')", "forward slashes"},
      {"a = '\xB5' # µ", "UTF-8"},
      {"a = 1\0"s, "not text"},
  }));
  check_refused([&, &line = line] { return Scratch().load("# A note\n" + line); },
                {"top.toml:2", word});
}

TEST_CASE("each limit is named when it is passed") {
  const auto refused = [](const std::string& text, std::size_t limit, const std::string& word) {
    check_refused([&] { return Scratch().load(text); }, {fmt::format("limit of {}", limit), word});
  };
  refused(std::string(limits::file_megabytes * 1'000'000 + 1, '#'), limits::file_megabytes, "size");
  refused(repeated("[t{}]\n", limits::keys + 1), limits::keys, "keys");
  refused("a = " + std::string(100'000, '['), limits::nesting, "nesting");
  refused(repeated("a.", 200'000) + "a = 1", limits::nesting, "nesting");
  refused("a = '${" + repeated("1+", limits::expression_length) + "1}'", limits::expression_length,
          "length");
  refused(repeated("parameters.p{} = 1\n", limits::parameters + 1), limits::parameters,
          "parameters");
  refused(repeated("parameters.p{} = '${{p{}}}'\n", 200) + "parameters.p200 = 1",
          limits::parameter_depth, "chain");
  check_refused([] { return quantity("1 " + repeated("m ", 100), "m"); }, {"limit of 100"});
  check_refused([] { return chyle::load_config("/dev/zero"); }, {"limit of"});
}

TEST_CASE("includes have a limit to their depth and their number") {
  const Scratch scratch;
  for (std::size_t i = 0; i <= limits::included_files; ++i) {
    scratch.write(fmt::format("{}.toml", i),
                  i <= limits::include_depth ? fmt::format("include = '{}.toml'", i + 1) : "");
    scratch.write(fmt::format("empty{}.toml", i), "");
  }
  CHECK_NOTHROW(scratch.load("include = '2.toml'"));
  check_refused([&] { return scratch.load("include = '1.toml'"); }, {"include depth", "limit"});
  const std::string all = repeated("'empty{}.toml', ", limits::included_files + 1);
  check_refused([&] { return scratch.load("include = [" + all + "]"); }, {"limit of 256"});
}

TEST_CASE("a parameter's number never passes for SI when it is in another unit") {
  const auto config = Scratch().load("units = 'SI'\na = '${pull}'\nparameters.pull = '2 mN'");
  CHECK(chyle::notation().quantity(at(config, "a"), "N") == 0.002);
}

TEST_CASE("a parameter that is misspelt in one of several included files is refused") {
  const Scratch scratch;
  scratch.write("model.toml", "parameters.pull = 1\na = '${pull}'");
  scratch.write("tweak.toml", "parameters = { pul = 2, gravity = 9.8 }");
  const std::string both = "include = ['model.toml', 'tweak.toml']\n";
  check_refused([&] { return scratch.load(both); }, {"tweak.toml:1", "Did you mean 'pull'"});
  CHECK_NOTHROW(scratch.load(both + "b = '${pul}'"));
}

TEST_CASE("a power of ten whose superscript was flattened is never taken for arithmetic") {
  for (const char* text : {"1 × 10−3 Pa", "10−3 Pa", "4 × 104 Pa"}) {
    check_refused([&] { return quantity(text, "Pa"); }, {"1e-3"});
  }
}
