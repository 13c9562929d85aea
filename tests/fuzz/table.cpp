// Any bytes as a table, in the format that the first of them picks.
#include <chyle/table_formats.hpp>
#include <cmath>

#include "harness.hpp"

void fuzz(const std::string& bytes) {
  namespace formats = chyle::formats;
  static const std::vector all{formats::points(), formats::springs(), formats::ibamr_springs(),
                               formats::beams(), formats::masses()};
  if (bytes.empty()) {
    return;
  }
  const auto& format = all[static_cast<unsigned char>(bytes[0]) % all.size()];
  chyle::Table table(write("table", bytes.substr(1)), format);
  table.count_from_zero(1, 9);
  for (int row = 0; row < table.size(); ++row) {
    for (int column = 0; column < static_cast<int>(format.columns.size()); ++column) {
      const double value = table(row, column);
      require([&] {
        return column < table.index_columns() ? value >= 0 && value < 9 : std::isfinite(value);
      });
    }
  }
}
