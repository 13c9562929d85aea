#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>

namespace chyle {

/// Turns UTF-8, UTF-16, UTF-32 or Windows-1252, with any line ends, into UTF-8 with "\n" and no
/// byte-order mark. Throws an InputError that begins with `name` if the bytes are not text.
[[nodiscard]] std::string decode_text(std::string bytes, const std::string& name);

/// The decoded text of a file of at most `megabytes`. Throws an InputError that names the file.
[[nodiscard]] std::string read_text(const std::filesystem::path& file, std::size_t megabytes);

/// Replaces the spaces and minus signs of typeset text by their ASCII forms.
[[nodiscard]] std::string without_typesetting(std::string_view text);

[[nodiscard]] std::string_view trimmed(std::string_view text);

/// The start of a user's text, short enough to quote in a message.
[[nodiscard]] std::string excerpt(std::string_view text);

}  // namespace chyle
