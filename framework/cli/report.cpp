#include "report/report.hpp"

#include <fmt/format.h>

#include <chyle/characters.hpp>

#include "cli/commands.hpp"
#include "files/quoting.hpp"
#include "study/convergence_files.hpp"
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
  const std::string extension = lower_case(file.extension().string());
  const bool page = extension == ".html" || extension == ".htm";
  if (!page && fs::exists(file)) {
    throw InputError(fmt::format("{} exists and is no .html file, so it is not overwritten.", out));
  }
  if (!page && !extension.empty()) {
    throw InputError(fmt::format(
        "A report is a web page, and {} names another kind of file. Use --out {}. The page plays "
        "the animation, and saves each plot as PNG or CSV. For a film, use 'chyle movie'.",
        out, shell_word(fs::path(file).replace_extension(".html").string())));
  }
  const StudyFolder study{folders[0]};
  if (folders.size() == 1 && fs::exists(study.convergence())) {
    write_convergence_report(study, file);
  } else if (folders.size() == 1 && fs::exists(study.index())) {
    write_study_report(study, file);
  } else {
    write_report({folders.begin(), folders.end()}, file);
  }
  fmt::print("{}\n", file.string());
  return 0;
}

}  // namespace chyle
