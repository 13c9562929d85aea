#pragma once

#include <filesystem>

#include "files/file.hpp"

namespace chyle {

/// HDF5 leaves this many bytes at the start of a checkpoint to us. They hold its length and CRC-32.
constexpr int seal_bytes = 512;

/// Fills them in, once the rest of the file is written.
void write_seal(const File& file);

/// Whether the file is, to the byte, as it was when it was sealed.
[[nodiscard]] bool seal_holds(const std::filesystem::path& file);

}  // namespace chyle
