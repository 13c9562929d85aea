#pragma once

#include <filesystem>

namespace chyle {

/// HDF5 leaves this many bytes at the start of a checkpoint to us. They hold its length and CRC-32.
constexpr int seal_bytes = 512;

void write_seal(const std::filesystem::path& file);

/// Whether the file is, to the byte, as it was when it was sealed.
[[nodiscard]] bool seal_holds(const std::filesystem::path& file);

}  // namespace chyle
