#include "study/series_course.hpp"

#include <chyle/errors.hpp>

#include "report/thinned_series.hpp"

namespace chyle {

double SeriesCourse::swing() const {
  return late.swings || late.lowest * late.highest < 0 ? late.amplitude() : 0;
}

std::vector<SeriesCourse> read_courses(const std::filesystem::path& run,
                                       const std::string& diagnostic) {
  constexpr std::size_t most_rows = 4096;
  std::vector<std::string> header;
  std::vector<float> cells;
  try {
    header = read_series_header(run / (diagnostic + ".csv"));
    cells = read_thinned_series(run / (diagnostic + ".csv"), most_rows).values;
  } catch (const InputError&) {
    return {};
  }
  const std::size_t width = header.size();
  std::vector<SeriesCourse> courses;
  for (std::size_t c = 1; c < width; ++c) {
    const std::size_t bracket = header[c].find(" (");
    SeriesCourse& course = courses.emplace_back(SeriesCourse{header[c].substr(0, bracket)});
    if (bracket != std::string::npos) {
      course.unit = header[c].substr(bracket + 2, header[c].size() - bracket - 3);
    }
    std::vector<double> times;
    std::vector<double> values;
    for (std::size_t row = 0; row < cells.size(); row += width) {
      course.peak = std::fmax(course.peak, std::abs(cells[row + c]));
      if (2 * cells[row] >= cells[cells.size() - width]) {
        times.push_back(cells[row]);
        values.push_back(cells[row + c]);
      }
    }
    course.late = oscillation_of(times, values);
  }
  return courses;
}

}  // namespace chyle
