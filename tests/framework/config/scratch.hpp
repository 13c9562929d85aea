#pragma once

#include <chyle/errors.hpp>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <string>
#include <vector>

#include "catch.hpp"
#include "config/config.hpp"

/// A temporary folder of configs.
class Scratch {
public:
  Scratch() {
    std::string name = (std::filesystem::temp_directory_path() / "chyle (é) [1] XXXXXX").string();
    if (mkdtemp(name.data()) == nullptr) {
      throw std::runtime_error("Cannot make " + name);
    }
    folder_ = name;
  }
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch() {
    std::error_code ignored;
    std::filesystem::remove_all(folder_, ignored);
  }

  std::filesystem::path write(const std::string& name, const std::string& bytes) const {
    std::filesystem::create_directories((folder_ / name).parent_path());
    std::ofstream(folder_ / name, std::ios::binary) << bytes;
    return folder_ / name;
  }

  [[nodiscard]] chyle::Config load(const std::string& bytes,
                                   const std::vector<std::string>& overrides = {}) const {
    return chyle::load_config(write("top.toml", bytes), overrides);
  }

  [[nodiscard]] const std::filesystem::path& folder() const { return folder_; }

private:
  std::filesystem::path folder_;
};

inline const chyle::Value& at(const chyle::Config& config, const std::string& key) {
  return config.tree.get_child(key).data();
}

inline double quantity(const std::string& text, const std::string& unit) {
  return chyle::notation().quantity({text}, unit);
}

/// Checks that an action throws an InputError whose message holds each of `words`.
template <class Action>
void check_refused(Action action, const std::vector<std::string>& words) {
  std::string message = "nothing was refused";
  try {
    static_cast<void>(action());
  } catch (const chyle::InputError& error) {
    message = error.what();
  }
  INFO(message);
  for (const std::string& word : words) {
    INFO("expected: " << word);
    CHECK(message.find(word) != std::string::npos);
  }
}
