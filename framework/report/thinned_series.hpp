#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace chyle {

/// A diagnostic's CSV file, in a bounded number of rows.
struct ThinnedSeries {
  std::size_t rows_in_file = 0;
  /// If set, only every third row is one of the file's. The two after it hold each column's
  /// extremes up to the next such row, in the order in which they came, so no peak is lost.
  bool thinned = false;
  std::vector<float> values;  ///< Row by row, with the time first. NaN stands for "none".
};

/// The cells of the header. Both functions throw an InputError.
[[nodiscard]] std::vector<std::string> read_series_header(const std::filesystem::path& file);

[[nodiscard]] ThinnedSeries read_thinned_series(const std::filesystem::path& file,
                                                std::size_t most_rows);

}  // namespace chyle
