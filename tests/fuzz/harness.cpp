#include "harness.hpp"

#include <unistd.h>

#include <chyle/errors.hpp>
#include <cstdint>
#include <cstdlib>
#include <fstream>
#include <iostream>

void require(const std::function<bool()>& claim) {
  try {
    if (claim()) {
      return;
    }
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
  }
  std::abort();
}

std::vector<std::string> split(const std::string& bytes, std::size_t count) {
  std::vector<std::string> parts(1);
  for (const char c : bytes) {
    if (c == '\f') {
      parts.emplace_back();
    } else {
      parts.back() += c;
    }
  }
  parts.resize(std::max(parts.size(), count));
  return parts;
}

std::filesystem::path write(const std::string& name, const std::string& bytes) {
  static const auto folder =
      std::filesystem::temp_directory_path() / ("chyle-fuzz-" + std::to_string(getpid()));
  std::filesystem::create_directories((folder / name).parent_path());
  std::filesystem::remove(folder / name);  // truncating would make some file systems sync
  std::ofstream(folder / name, std::ios::binary) << bytes;
  return folder / name;
}

bool leaves_scratch(const std::string& bytes) {
  return bytes.find("\"/") != std::string::npos || bytes.find("'/") != std::string::npos ||
         bytes.find("../") != std::string::npos;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    fuzz({data, data + size});
  } catch (const chyle::InputError&) {
    return 0;  // a refusal is a right answer
  }
  return 0;
}
