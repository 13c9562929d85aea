#include "report/thinned_series.hpp"

#include <algorithm>
#include <charconv>
#include <chyle/errors.hpp>
#include <cmath>
#include <fstream>
#include <limits>
#include <span>

namespace chyle {
namespace {

constexpr float none = std::numeric_limits<float>::quiet_NaN();

std::vector<std::string> open_series(const std::filesystem::path& file, std::ifstream& in) {
  std::error_code error;
  if (std::filesystem::is_regular_file(file, error)) {
    in.open(file, std::ios::binary);
  }
  std::string line;
  if (!std::getline(in, line)) {
    throw InputError({file.filename().string()}, "the file is missing or empty.");
  }
  std::vector<std::string> cells(1);
  bool quoted = false;
  for (std::size_t i = 0; i < line.size(); ++i) {
    if (line[i] == '"' && !(quoted && line[i + 1] == '"')) {
      quoted = !quoted;
    } else if (line[i] == ',' && !quoted) {
      cells.emplace_back();
    } else if (line[i] != '\r') {
      cells.back() += line[i];
      i += line[i] == '"' ? 1 : 0;
    }
  }
  return cells;
}

/// Whether `line` is exactly one number, or nothing, for each cell of `row`.
bool parse_row(std::string_view line, std::span<float> row) {
  const char* next = line.data();
  const char* const end = next + line.size() - (line.ends_with('\r') ? 1 : 0);
  for (std::size_t i = 0; i < row.size(); ++i) {
    if (i > 0 && (next == end || *next++ != ',')) {
      return false;
    }
    double value = none;
    next = std::from_chars(next, end, value).ptr;
    row[i] =
        std::abs(value) <= std::numeric_limits<float>::max() ? static_cast<float>(value) : none;
  }
  return next == end && !std::isnan(row[0]);
}

/// A stretch of one column: its first value, and its two extremes in order.
struct Stretch {
  float first, early, late;

  void extend(float value) {
    if (std::isnan(early)) {
      early = late = value;
    } else if (value > std::max(early, late)) {
      early = std::min(early, late);
      late = value;
    } else if (value < std::min(early, late)) {
      early = std::max(early, late);
      late = value;
    }
  }
};

/// Stretches of equal length, which double in length whenever there are too many.
class Envelope {
public:
  Envelope(std::size_t columns, std::size_t most) : columns_(columns), most_(most + most % 2) {}

  void add(std::span<const float> row) {
    if (rows_ == most_ * length_) {
      merge_pairs();
    }
    if (rows_++ % length_ == 0) {
      for (const float value : row) {
        cells_.push_back({value, value, value});
      }
    } else {
      for (std::size_t c = 0; c < columns_; ++c) {
        cells_[cells_.size() - columns_ + c].extend(row[c]);
      }
    }
  }

  [[nodiscard]] std::vector<float> rows() const {
    std::vector<float> values;
    for (std::size_t start = 0; start < cells_.size(); start += columns_) {
      for (const auto part : {&Stretch::first, &Stretch::early, &Stretch::late}) {
        for (std::size_t c = 0; c < columns_; ++c) {
          values.push_back(cells_[start + c].*part);
        }
      }
      // The time's own extremes are the stretch's ends. Put the earlier peaks midway.
      values[values.size() - 2 * columns_] = (cells_[start].early + cells_[start].late) / 2;
    }
    return values;
  }

private:
  void merge_pairs() {
    for (std::size_t pair = 0; pair < most_ / 2; ++pair) {
      for (std::size_t c = 0; c < columns_; ++c) {
        Stretch merged = cells_[2 * pair * columns_ + c];
        merged.extend(cells_[(2 * pair + 1) * columns_ + c].early);
        merged.extend(cells_[(2 * pair + 1) * columns_ + c].late);
        cells_[pair * columns_ + c] = merged;
      }
    }
    cells_.resize(most_ / 2 * columns_);
    length_ *= 2;
  }

  std::size_t columns_, most_;
  std::size_t length_ = 1, rows_ = 0;
  std::vector<Stretch> cells_;
};

}  // namespace

std::vector<std::string> read_series_header(const std::filesystem::path& file) {
  std::ifstream in;
  return open_series(file, in);
}

ThinnedSeries read_thinned_series(const std::filesystem::path& file, std::size_t most_rows) {
  std::ifstream in;
  const std::size_t columns = open_series(file, in).size();
  ThinnedSeries series;
  Envelope envelope(columns, std::max<std::size_t>(2, most_rows / 3));
  std::vector<float> row(columns);
  // A last line with no end was cut short when the run was killed.
  for (std::string line; std::getline(in, line) && !in.eof();) {
    if (!parse_row(line, row)) {
      throw InputError({file.filename().string(), static_cast<int>(series.rows_in_file + 2)},
                       "the row does not have a time, and a number or nothing for each column.");
    }
    if (++series.rows_in_file <= most_rows) {
      series.values.insert(series.values.end(), row.begin(), row.end());
      continue;
    }
    for (std::size_t start = 0; !series.thinned && start < series.values.size(); start += columns) {
      envelope.add(std::span(series.values).subspan(start, columns));
    }
    series.thinned = true;
    envelope.add(row);
  }
  if (series.thinned) {
    series.values = envelope.rows();
    series.values.insert(series.values.end(), row.begin(), row.end());
  }
  return series;
}

}  // namespace chyle
