// A summary, saved settings, and damage to a checkpoint, parted by form feeds. The damage is a list
// of three bytes each: a place, and the bits to flip there. With no bits, the file ends there.
#include "store/checkpoint.hpp"

#include <chyle/errors.hpp>
#include <fstream>
#include <sstream>

#include "harness.hpp"
#include "store/fingerprint.hpp"
#include "store/summary.hpp"

namespace {

const std::string settings = "domain.cells = [8, 8]\n";

std::string whole_checkpoint() {
  const chyle::Grid grid{{8, 1}, {8, 1}};
  chyle::State state{.velocity = chyle::VectorField(grid),
                     .pressure = chyle::Field(grid, chyle::Location::centre)};
  state.keep("sums", std::vector{1.0, 2.0});
  std::optional<chyle::State> before_end;
  const auto file = write("whole.h5", "");
  chyle::write_checkpoint(file, {state, before_end, {settings}});
  std::ostringstream bytes;
  bytes << std::ifstream(file, std::ios::binary).rdbuf();
  return bytes.str();
}

std::string damaged(std::string file, const std::string& damage) {
  for (std::size_t n = 0; n + 3 <= damage.size() && !file.empty(); n += 3) {
    const auto byte = [&](std::size_t k) { return static_cast<unsigned char>(damage[n + k]); };
    const std::size_t place = (byte(0) * 256UL + byte(1)) % file.size();
    file[place] = static_cast<char>(file[place] ^ byte(2));
    file.resize(byte(2) == 0 ? place : file.size());
  }
  return file;
}

bool accepted(const std::function<void()>& read) {
  try {
    read();
  } catch (const chyle::InputError&) {
    return false;
  }
  return true;
}

}  // namespace

void fuzz(const std::string& bytes) {
  static const std::string whole = whole_checkpoint();
  const auto parts = split(bytes, 3);
  const std::string file = damaged(whole, parts[2]);
  const auto inspect = [&] { std::ignore = chyle::inspect_checkpoint(write("a.h5", file)); };
  require([&] { return accepted(inspect) == (file == whole); });
  accepted([&] { chyle::require_same_settings(parts[1], settings); });
  std::ignore = chyle::read_outcome(write("summary.json", parts[0]).parent_path());
}
