#pragma once

#include <chrono>

namespace chyle {

/// Adds its own lifetime to a total of seconds, if it is switched on.
class Stopwatch {
public:
  Stopwatch(double& total, bool on) : total_(on ? &total : nullptr) {
    if (on) {
      start_ = std::chrono::steady_clock::now();
    }
  }

  ~Stopwatch() {
    if (total_ != nullptr) {
      *total_ += std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
    }
  }

  Stopwatch(const Stopwatch&) = delete;
  Stopwatch& operator=(const Stopwatch&) = delete;

private:
  double* total_;
  std::chrono::steady_clock::time_point start_;
};

}  // namespace chyle
