#include "cli/progress.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace chyle {
namespace {

std::string duration(double seconds) {
  const long whole = std::lround(std::min(seconds, 1e9));
  if (whole < 60) {
    return fmt::format("{} s", whole);
  }
  return whole < 3600 ? fmt::format("{} min {} s", whole / 60, whole % 60)
                      : fmt::format("{} h {} min", whole / 3600, whole / 60 % 60);
}

}  // namespace

Progress::Progress(double done)
    : first_(done), terminal_(isatty(STDERR_FILENO) != 0), next_(terminal_ ? 0.2 : 5) {}

Progress::~Progress() { erase(); }

void Progress::erase() {
  if (std::exchange(drawn_, false)) {
    std::fputs("\r\033[K", stderr);
  }
}

double Progress::seconds() const {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
}

bool Progress::due() const { return seconds() >= next_; }

void Progress::show(double done, const std::string& label) {
  const double spent = seconds();
  const std::string left =
      done > first_ ? ", " + duration(spent * (1 - done) / (done - first_)) + " left" : "";
  const std::string line = fmt::format("{:3.0f}%  {}{}", 100 * done, label, left);
  if (terminal_) {
    constexpr int width = 24;
    const std::string bar(static_cast<std::size_t>(std::clamp(done, 0.0, 1.0) * width), '#');
    std::fputs(fmt::format("\r[{:.<{}}] {}\033[K", bar, width, line).c_str(), stderr);
    drawn_ = true;
  } else {
    std::fputs((line + '\n').c_str(), stderr);
  }
  next_ = spent + (terminal_ ? 0.1 : std::clamp(spent / 2, 5.0, 600.0));
}

}  // namespace chyle
