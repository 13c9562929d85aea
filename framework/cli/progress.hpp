#pragma once

#include <chrono>
#include <string>

namespace chyle {

/// On standard error: a bar with the time left on a terminal, and sparse lines in a log.
class Progress {
public:
  /// `done` is the fraction that was finished before.
  explicit Progress(double done = 0);
  ~Progress();
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;

  [[nodiscard]] bool due() const;
  void show(double done, const std::string& label);
  /// Takes the bar off the terminal, so that a line can be printed. It comes back when next due.
  void erase();

private:
  [[nodiscard]] double seconds() const;

  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  double first_;
  bool terminal_;
  bool drawn_ = false;
  double next_;  ///< s
};

}  // namespace chyle
