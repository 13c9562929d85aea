#pragma once

#include <optional>

#include "study/agreement.hpp"
#include "study/sweep.hpp"

namespace chyle {

/// A config on its own grid by other methods, run as a study, and which results that moves.
class SecondOpinion {
public:
  /// Is told the variations, once the config's own run has shown what they must be.
  using Announcer = std::function<void(const SecondOpinion&)>;

  /// Each override is "KEY=VALUE", as after --set. Checks the config, and writes nothing. Throws
  /// an InputError.
  SecondOpinion(const std::filesystem::path& config, const std::vector<std::string>& overrides,
                ConfigChecker& checker, StudyListener& listener);

  /// As Sweep::run(): first the config as it is, and then its variations. It writes
  /// convergence.json, convergence.csv, results.csv and the report.
  void run(SweepRequest request, const Announcer& announce);

  [[nodiscard]] const Study& study() const { return study_; }
  /// The config's own is the first.
  [[nodiscard]] const std::vector<Variation>& variations() const { return plan_.made; }
  [[nodiscard]] const auto& left_out() const { return plan_.left_out; }
  /// It has a row for each variation.
  [[nodiscard]] const ResultTable& table() const { return sweep_->table(); }
  /// How many each variation's run took; 0 if it has not finished.
  [[nodiscard]] const std::vector<std::int64_t>& steps() const { return steps_; }
  [[nodiscard]] const std::vector<MethodResult>& results() const { return results_; }
  /// Those of the config's own run, and then those that only a variation has.
  [[nodiscard]] const std::vector<StudyWarning>& warnings() const { return warnings_; }

private:
  /// Each round of runs meets the last one's warnings again. This passes each on once.
  class Once final : public StudyListener {
  public:
    explicit Once(StudyListener& listener) : to_(listener) {}

    void note(const std::string& text) override;
    void warning(const std::string& code, const std::string& text, const std::string& run) override;
    void progress(std::size_t done, std::size_t total, const char* things) override {
      to_.progress(done, total, things);
    }
    void end_progress() override { to_.end_progress(); }

  private:
    StudyListener& to_;
    std::set<std::string> said_;
  };

  void plan_sweep();
  /// Puts each variation whose run has failed on its next way. Returns whether any had one.
  bool try_other_ways(bool strict);
  void judge(const StudyFolder& folder);

  ConfigChecker& checker_;
  Once listener_;
  Study study_;
  Config config_;
  Experiment own_;
  Variations plan_;
  std::optional<Sweep> sweep_;
  std::vector<std::int64_t> steps_;
  std::vector<MethodResult> results_;
  std::vector<StudyWarning> warnings_;
};

}  // namespace chyle
