// A summary, a series, an index, a grid and points, parted by form feeds.
#include "harness.hpp"
#include "report/report.hpp"
#include "report/thinned_series.hpp"

void fuzz(const std::string& bytes) {
  const auto parts = split(bytes, 5);
  const auto folder = write("run/summary.json", parts[0]).parent_path();
  const auto series = write("run/a.csv", parts[1]);
  write("run/fields/f.pvd", parts[2]);
  write("run/fields/f_grid_0.vti", parts[3]);
  write("run/fields/f_points_0.vtp", parts[4]);
  std::filesystem::remove(folder / "report.html");
  chyle::write_report({folder}, folder / "report.html");

  // An input is too short for the report to thin it.
  const auto thinned = chyle::read_thinned_series(series, 6);
  require([&] { return thinned.values.size() <= 7 * chyle::read_series_header(series).size(); });
}
