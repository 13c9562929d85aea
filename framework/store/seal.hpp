#pragma once

#include <filesystem>
#include <span>

namespace chyle {

/// HDF5 leaves this many bytes at the start of a checkpoint to us. They hold its length and CRC-32.
constexpr int seal_bytes = 512;

/// Fills them in, for a whole file in memory.
void write_seal(std::span<char> image);

/// Whether the file is, to the byte, as it was when it was sealed.
[[nodiscard]] bool seal_holds(const std::filesystem::path& file);

}  // namespace chyle
