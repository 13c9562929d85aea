#pragma once

#include <filesystem>

namespace chyle {

/// Reads a library's descriptor from its file, without loading it. Throws an InputError that says
/// why, unless it is a whole plugin of our ABI. Returns its dimensions.
int check_descriptor(const std::filesystem::path& library);

}  // namespace chyle
