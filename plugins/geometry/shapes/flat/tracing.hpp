#pragma once

#include <chyle/points.hpp>
#include <chyle/value.hpp>
#include <filesystem>

namespace chyle {

/// The places of a table, in metres and in order along it, with none twice in a row. `columns` has
/// two names or numbers, or is empty. `unit` is the length of 1 in the table, or 0 if the header
/// must say. Every fault is an InputError with the file and the line.
[[nodiscard]] Places read_tracing(const std::filesystem::path& file,
                                  const std::vector<std::string>& columns, double unit,
                                  const Notation& notation, bool closed = true);

}  // namespace chyle
