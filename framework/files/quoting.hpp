#pragma once

#include <string>

namespace chyle {

/// A cell of a CSV file: on one line, quoted where need be, and never a spreadsheet's formula.
[[nodiscard]] std::string csv_text_cell(std::string text);

/// One word of a command that we print, as a shell would take it.
[[nodiscard]] std::string shell_word(const std::string& word);

}  // namespace chyle
