#pragma once

#include <chyle/sheet.hpp>

#include "sheet_rows.hpp"

namespace chyle::sheets {

struct Header {
  std::vector<Sheet::Column> columns;
  Origin origin;
  bool sure = false;  ///< False if it could as well be a title or a comment.
};

/// The names and units of the columns, if the lines above the rows give any.
[[nodiscard]] std::optional<Header> read_header(const Rows& rows,
                                                const Sheet::KnowsUnit& knows_unit,
                                                const std::string& file);

/// The same for a text that LabChart exported, whose preamble has lines such as ChannelTitle=.
[[nodiscard]] std::optional<Header> read_labchart_header(const Rows& rows, const std::string& file);

}  // namespace chyle::sheets
