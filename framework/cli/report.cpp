#include "report/report.hpp"

#include <fmt/format.h>

#include "cli/commands.hpp"
#include "study/study_files.hpp"

namespace chyle {

namespace fs = std::filesystem;

int report_command(const std::vector<std::string>& folders, const std::string& out) {
  if (out.empty() && folders.size() > 1) {
    throw InputError("A comparison needs a file to go to, as in --out comparison.html.");
  }
  const fs::path file = out.empty() ? fs::path(folders[0]) / "report.html" : fs::path(out);
  if (fs::is_directory(file)) {
    throw InputError(fmt::format("--out names a file, such as {}, but {} is a folder.",
                                 (file / "report.html").string(), out));
  }
  if (fs::exists(file) && file.extension() != ".html" && file.extension() != ".htm") {
    throw InputError(fmt::format("{} exists and is no .html file, so it is not overwritten.", out));
  }
  if (const StudyFolder study{folders[0]}; folders.size() == 1 && fs::exists(study.index())) {
    write_study_report(study, file);
  } else {
    write_report({folders.begin(), folders.end()}, file);
  }
  fmt::print("{}\n", file.string());
  return 0;
}

}  // namespace chyle
