// A study file. Whatever is read must keep within the limit on runs.
#include "study/study.hpp"

#include "harness.hpp"

void fuzz(const std::string& bytes) {
  if (leaves_scratch(bytes)) {
    return;
  }
  static const auto config = write("base.toml", "");
  const auto study = chyle::read_study(write("study.toml", bytes));
  double runs = 0;
  for (const auto& grid : study.grids) {
    double size = 1;
    for (const auto& factor : grid) {
      size *= static_cast<double>(factor.choices.size());
    }
    runs += size;
  }
  require([&] { return runs >= 1 && runs <= chyle::most_runs_in_a_study; });
}
