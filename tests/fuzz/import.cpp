// An input2d and its tables, parted by form feeds. What is imported must load as a config.
#include "import/import.hpp"

#include <array>

#include "config/config.hpp"
#include "harness.hpp"

void fuzz(const std::string& bytes) {
  constexpr std::array names{
      "input2d", "a.vertex",        "a.spring", "a.beam",
      "a.mass",  "a.concentration", "a.porous", "please_Form_Boussinesq_Forcing_Terms.m"};
  const auto parts = split(bytes, names.size());
  if (leaves_scratch(parts[0])) {
    return;
  }
  std::filesystem::path folder;
  for (std::size_t n = 0; n < names.size(); ++n) {
    folder = write(names[n], parts[n]).parent_path();
  }
  const auto config = folder / "out" / "case.toml";
  std::filesystem::remove_all(config.parent_path());
  chyle::import_case({.folder = folder, .out = config, .skip_unsupported = true});
  require([&] { return chyle::load_config(config).tree.count("domain") == 1; });
}
