#include "store/series.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include <charconv>

#include "files/quoting.hpp"

namespace chyle {
namespace {

void append_number(std::string& text, double value) {
  if (std::isfinite(value)) {
    std::array<char, 32> digits{};
    text.append(digits.data(), std::to_chars(digits.begin(), digits.end(), value + 0.0,  // not -0
                                             std::chars_format::general, 12)
                                   .ptr);
  }
}

std::string header_of_series(const std::vector<Column>& columns) {
  std::string header = "time (s)";
  for (const auto& [name, unit] : columns) {
    header += "," + csv_text_cell(unit.empty() ? name : fmt::format("{} ({})", name, unit));
  }
  return header + '\n';
}

std::vector<double> unit_sizes_of(const std::vector<Column>& columns, const Notation& notation) {
  std::map<std::string, double> known;  // reading a unit is slow, and a map has hundreds alike
  std::vector<double> sizes;
  sizes.reserve(columns.size());
  for (const auto& [name, unit] : columns) {
    sizes.push_back(known.contains(unit) ? known[unit] : known[unit] = notation.size_of(unit));
  }
  return sizes;
}

void append_row(std::string& text, double time, std::span<const double> row,
                const std::vector<double>& unit_sizes) {
  append_number(text, time);
  for (std::size_t column = 0; column < row.size(); ++column) {
    text += ',';
    append_number(text, row[column] / unit_sizes[column]);
  }
  text += '\n';
}

}  // namespace

std::string table_text(const EventTable& table, const Notation& notation) {
  std::string text = header_of_series(table.columns);
  const std::vector<double> sizes = unit_sizes_of(table.columns, notation);
  for (std::span rest = table.values; rest.size() > sizes.size();
       rest = rest.subspan(sizes.size() + 1)) {
    append_row(text, rest[0], rest.subspan(1, sizes.size()), sizes);
  }
  return text;
}

Series::Series(Experiment& experiment, const Notation& notation,
               const std::filesystem::path& folder)
    : experiment_(experiment) {
  for (const auto& [member, every] : experiment.diagnostics) {
    if (member->output.columns.empty()) {
      continue;
    }
    Table& table = tables_[member];
    table.path = folder / (member->name + ".csv");
    table.header = header_of_series(member->output.columns);
    table.unit_sizes = unit_sizes_of(member->output.columns, notation);
    table.row.resize(table.unit_sizes.size());
    table.bytes =
        experiment.model->state.keep("series." + member->name, std::vector<std::uint64_t>(1))
            .data();
  }
  if (experiment.output.fields) {
    fields_ = folder / "fields";
  }
}

void Series::require_whole() const {
  for (const auto& [member, table] : tables_) {
    std::error_code error;
    const std::uint64_t size = std::filesystem::file_size(table.path, error);
    if ((error ? 0 : size) < *table.bytes) {
      throw InputError(
          fmt::format("{} is missing or has lost rows since the checkpoint, so the run "
                      "cannot go on. Nothing was changed.",
                      table.path.string()));
    }
  }
  for (const auto& [member, every] : experiment_.diagnostics) {
    member->as<Diagnostic>().mend(fields_, every);
  }
}

void Series::open() {
  for (auto& [member, table] : tables_) {
    table.file.emplace(table.path, O_WRONLY | O_CREAT).truncate(*table.bytes);
    table.written = *table.bytes;
    table.pending = table.written == 0 ? table.header : "";
    *table.bytes += table.pending.size();
  }
}

bool Series::sample(Member& diagnostic) {
  const auto found = tables_.find(&diagnostic);
  Sample sample{found == tables_.end() ? std::span<double>() : found->second.row, fields_};
  std::ranges::fill(sample.row, NAN);
  diagnostic.as<Diagnostic>().sample(sample);
  for (const auto& listener : diagnostic.output.listeners) {
    listener(sample.row);
  }
  if (found != tables_.end()) {
    Table& table = found->second;
    append_row(table.pending, experiment_.model->state.time, table.row, table.unit_sizes);
    *table.bytes = table.written + table.pending.size();
    if (table.pending.size() > 32'768) {
      table.flush();
    }
  }
  return sample.stop;
}

void Series::Table::flush() {
  if (file) {
    file->write(pending, written);
    written += pending.size();
    pending.clear();
  }
}

void Series::flush() {
  for (auto& [member, table] : tables_) {
    table.flush();
  }
}

void Series::sync() {
  flush();
  for (auto& [member, table] : tables_) {
    table.file->sync();
  }
}

}  // namespace chyle
