#pragma once

#include <optional>

#include "cli/commands.hpp"
#include "cli/progress.hpp"
#include "run/run.hpp"

namespace chyle {

/// Shows a run on the terminal: warnings and progress on standard error, results on the output.
class Console final : public Listener {
public:
  void warn(const Finding& warning) override;
  void note(const std::string& text) override;
  void progress(double time, double end) override;
  [[nodiscard]] bool interrupted() override;

  /// Prints how a run ended, and returns the exit status.
  [[nodiscard]] int conclude(const RunEnd& end, const RunOptions& options);

private:
  std::optional<Progress> progress_;
};

[[nodiscard]] RunRequest request_of(const RunOptions& options);

/// Has SIGINT and SIGTERM ask the Console's run to stop, and keeps a full disk from killing us.
void catch_interruptions();

}  // namespace chyle
