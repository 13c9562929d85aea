// A config, an included file and overrides, parted by form feeds. It must resolve to itself.
#include "config/config.hpp"

#include "harness.hpp"

void fuzz(const std::string& bytes) {
  auto parts = split(bytes, 2);
  if (leaves_scratch(parts[0]) || leaves_scratch(parts[1])) {
    return;
  }
  write("base.toml", parts[1]);
  const auto config =
      chyle::load_config(write("top.toml", parts[0]), {parts.begin() + 2, parts.end()});
  const std::string text = resolved_text(config);
  require([&] { return resolved_text(chyle::load_config(write("resolved.toml", text))) == text; });
}
