#pragma once

#include <cstddef>

/// The most that a config or a study may hold. docs/config.md lists them.
namespace chyle::limits {

constexpr std::size_t file_megabytes = 4;
constexpr std::size_t keys = 20'000;  ///< In one file; each part of a dotted key counts.
constexpr std::size_t nesting = 32;   ///< Of lists and tables, and of the parts of one key.
constexpr std::size_t include_depth = 32;
constexpr std::size_t included_files = 256;
constexpr std::size_t parameters = 1000;
constexpr std::size_t parameter_depth = 100;  ///< Parameters that each refer to the next.
constexpr std::size_t expression_length = 4000;
constexpr std::size_t expression_nesting = 200;
constexpr std::size_t unit_length = 100;
constexpr std::size_t tables = 100;  ///< Measured ones. Sheet has the limits of each.

}  // namespace chyle::limits
