// Any bytes, as a study or a config is decoded and parsed. What is read must read back.
#include <chyle/text.hpp>

#include "config/toml_reader.hpp"
#include "config/toml_writer.hpp"
#include "harness.hpp"

void fuzz(const std::string& bytes) {
  const std::string text = toml_document(chyle::parse_toml(chyle::decode_text(bytes, "a"), "a"));
  require([&] { return toml_document(chyle::parse_toml(text, "a")) == text; });
}
