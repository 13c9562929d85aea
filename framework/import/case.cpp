#include "import/case.hpp"

#include <fmt/format.h>

#include <chyle/characters.hpp>

namespace chyle {

namespace fs = std::filesystem;

namespace {

/// The config's comments hold these too, and outlive the folder.
std::string placed(const Origin& origin, const std::string& feature, const std::string& more) {
  const Origin place{fs::path(origin.file).filename().string(), origin.line};
  return fmt::format("{}: {}. {}", place.place(), feature, more);
}

}  // namespace

std::vector<fs::path> files_in(const fs::path& folder) {
  std::vector<fs::path> files;
  std::error_code failed;
  for (const auto& entry : fs::directory_iterator(folder.empty() ? "." : folder, failed)) {
    if (entry.is_regular_file(failed)) {
      files.push_back(folder / entry.path().filename());
    }
  }
  std::sort(files.begin(), files.end());
  return files;
}

std::optional<fs::path> find_file(const fs::path& file) {
  std::error_code failed;
  if (fs::is_regular_file(file, failed)) {
    return file;
  }
  for (const fs::path& other : files_in(file.parent_path())) {
    if (lower_case(other.filename().string()) == lower_case(file.filename().string())) {
      return other;
    }
  }
  return std::nullopt;
}

Table Case::read_table(const fs::path& file, TableFormat format, const Origin& named_at) {
  const auto found = find_file(file);
  if (!found) {
    throw InputError(named_at,
                     fmt::format("this needs the table {}, which is missing.", file.string()));
  }
  if (*found != file) {
    warnings.push_back(fmt::format("{}: warning: this is read for {}, which is missing.",
                                   found->string(), file.filename().string()));
  }
  files.insert(*found);
  Table table(*found, std::move(format));
  if (!table.warning().empty()) {
    warnings.push_back(table.warning());
  }
  return table;
}

void Case::leave_out(const Origin& origin, const std::string& feature, const std::string& instead) {
  files.insert(origin.file);
  unsupported.push_back(placed(origin, feature, instead));
}

void Case::pass_over(const Origin& origin, const std::string& feature, const std::string& remark) {
  files.insert(origin.file);
  doubts.push_back(placed(origin, feature, remark));
}

}  // namespace chyle
