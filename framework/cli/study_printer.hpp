#pragma once

#include <optional>

#include "cli/commands.hpp"
#include "cli/progress.hpp"
#include "study/sweep.hpp"

namespace chyle {

/// Prints what a study says while it works, on standard error.
class StudyPrinter final : public StudyListener {
public:
  void note(const std::string& text) override;
  void warning(const std::string& code, const std::string& text, const std::string& run) override;
  void progress(std::size_t done, std::size_t total, const char* things) override;
  void end_progress() override { progress_.reset(); }

private:
  std::optional<Progress> progress_;
};

/// Without --out, the folder is runs/`name`.
[[nodiscard]] SweepRequest sweep_request(const SweepOptions& options, const std::string& name);

/// Such as "1 run" or "8 runs".
[[nodiscard]] std::string counted(std::size_t count, const char* noun);

/// Prints why runs did not finish, and how to go on. Returns whether all did finish.
bool print_unfinished(const ResultTable& table, const StudyFolder& folder);

}  // namespace chyle
