#pragma once

#include <cmath>
#include <string>
#include <vector>

#include "study/study.hpp"
#include "study/table.hpp"

namespace chyle {

struct FitPoint {
  std::size_t row = 0;
  double x = 0, y = 0;
  int rule = -1;                    ///< The one that left it out, if any did.
  std::vector<std::string> doubts;  ///< The codes of the warnings that put x or y in doubt.
};

/// y = intercept + slope x, by least squares in y. NaN where too few points are left.
struct StraightLine {
  double slope = NAN, intercept = NAN, r_squared = NAN;
};

struct FitLine {
  std::vector<FitPoint> points;  ///< At least one.
  StraightLine line;

  /// How many of the points that were fitted are in doubt.
  [[nodiscard]] std::size_t points_in_doubt() const;
};

struct Fit {
  const FitRequest* request = nullptr;
  std::string x_unit, y_unit, slope_unit;
  std::vector<std::size_t> by;  ///< The columns that a line's points share.
  std::vector<FitLine> lines;
};

/// Fits the finished runs. Throws an InputError if the request does not suit the table.
[[nodiscard]] Fit fit_lines(const FitRequest& request, const ResultTable& table);

/// Checks what can be known before any run. Of a result, that is only its diagnostic's name.
void check_fit(const FitRequest& request, const ResultTable& planned,
               const std::vector<std::string>& diagnostics);

}  // namespace chyle
