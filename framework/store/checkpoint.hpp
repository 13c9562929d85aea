#pragma once

#include <chyle/state.hpp>
#include <filesystem>
#include <optional>

namespace chyle {

/// What a state's bits follow from.
struct Provenance {
  std::string settings;  ///< See fingerprint().
  int threads = 1;
};

struct Checkpoint {
  State& state;
  std::optional<State>& before_end;  ///< See Simulation.
  Provenance provenance;
  double end = 0;  ///< s: time.end when it was written.
};

/// Writes beside the old one, syncs, and renames.
void write_checkpoint(const std::filesystem::path& file, const Checkpoint& checkpoint);

/// Throws an InputError, unless the file is whole and of a format that we read.
[[nodiscard]] Provenance inspect_checkpoint(const std::filesystem::path& file);

/// Fills a state that is wired as the saved one was, and `end`. Inspect the file first.
void read_checkpoint(const std::filesystem::path& file, Checkpoint& checkpoint);

}  // namespace chyle
