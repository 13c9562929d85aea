#pragma once

#include "files/file.hpp"
#include "kernel/experiment.hpp"

namespace chyle {

/// That of its file, and of its entry among the summary's series.
[[nodiscard]] inline std::string table_stem(const std::string& diagnostic,
                                            const EventTable& table) {
  return table.name.empty() ? diagnostic : diagnostic + "." + table.name;
}

/// As a series is written.
[[nodiscard]] std::string table_text(const EventTable& table, const Notation& notation);

/// Writes each diagnostic's CSV file. How much of a file counts is part of the State, so that a
/// resumed run neither loses a row nor writes one twice.
class Series {
public:
  /// Touches no file yet.
  Series(Experiment& experiment, const Notation& notation, const std::filesystem::path& folder);

  /// Throws an InputError if a file is shorter than the state says.
  /// If none has, lets each diagnostic mend the files of its own.
  void require_whole() const;

  /// Cuts each file back to what the state counts, or starts it.
  void open();

  /// Takes a sample and adds its row. Returns whether the diagnostic asks the run to finish.
  bool sample(Member& diagnostic);

  void flush();
  /// Puts all rows on the disk, as a checkpoint that counts them needs.
  void sync();

private:
  struct Table {
    std::filesystem::path path;
    std::string header;
    std::vector<double> unit_sizes;
    std::vector<double> row;
    std::uint64_t* bytes;  ///< In the State; the pending ones too.
    std::optional<File> file;
    std::string pending;
    std::uint64_t written = 0;

    void flush();
  };

  const Experiment& experiment_;
  std::filesystem::path fields_;
  std::map<const Member*, Table> tables_;
};

}  // namespace chyle
