#include "inputs/input.hpp"

#include <cmath>
#include <deque>
#include <utility>

namespace chyle {
namespace {

/// Bounds may never tighten, as those of t - t barely do, so each search has a limit of spans.
constexpr int most_spans_in_a_step = 256;
constexpr int most_spans_in_a_range = 2048;

/// The largest of the values that are not NaN, or 0.
double largest(const Eigen::ArrayXd& values) {
  double most = 0;
  for (const double value : values) {
    most = std::fmax(most, value);
  }
  return most;
}

/// Cuts a span in halves, the longest first, for as long as `split(from, to)` asks for that.
void bisect(double from, double to, int most, const std::function<bool(double, double)>& split) {
  std::deque<Bounds> spans{{from, to}};
  for (; !spans.empty() && most > 0; --most, spans.pop_front()) {
    const auto [low, high] = spans.front();
    const double middle = (low + high) / 2;
    if (low < middle && middle < high && split(low, high)) {
      spans.insert(spans.end(), {{low, middle}, {middle, high}});
    }
  }
}

}  // namespace

Input::Input(std::string key, int channels, Reader reader, double interval,
             std::optional<double> range)
    : key_(std::move(key)),
      reader_(std::move(reader)),
      interval_(interval),
      given_range_(range),
      bounds_(2, channels) {}

const Eigen::Array2Xd& Input::read(double from, double to) {
  reader_({from, to}, bounds_);
  if (from == to) {
    bounds_ = bounds_.isFinite().select(bounds_, NAN);  // a channel with no value asks for nothing
  }
  return bounds_;
}

double Input::movement(double from, double to) {
  read(from, to);
  return largest(bounds_.row(1) - bounds_.row(0));
}

/// The values that it is seen to take, up to a horizon well past `time`. That does not depend on
/// time.end, so an extended run takes the steps of one that was long from the start.
const Eigen::Array2Xd& Input::extremes_until(double time) {
  const int power = std::max(std::ilogb(time / interval_ + 1) + 2, 4);
  const auto [entry, added] = extremes_.try_emplace(power, read(0, 0));
  Eigen::Array2Xd& seen = entry->second;
  if (added) {
    bisect(0, std::ldexp(interval_, power), most_spans_in_a_range, [&](double from, double to) {
      const Eigen::ArrayXd values = at(std::lerp(from, to, 0.382));  // out of step with any period
      for (Eigen::Index n = 0; n < values.size(); ++n) {
        seen.col(n) << std::fmin(seen(0, n), values[n]), std::fmax(seen(1, n), values[n]);
      }
      read(from, to);
      return std::max(largest(seen.row(0) - bounds_.row(0)),
                      largest(bounds_.row(1) - seen.row(1))) >
             0.1 * largest(seen.row(1) - seen.row(0));
    });
  }
  return seen;
}

int Input::followed_steps(double start, double step, int count, const Fidelity& fidelity) {
  if (given_range_) {
    range_ = std::max(*given_range_, largest(at(start).abs()));
  } else {
    const Eigen::Array2Xd& seen = extremes_until(start);
    const Eigen::ArrayXd now = at(start);
    range_ = std::max({largest(seen.row(1) - seen.row(0)),
                       largest((now - seen.row(0).transpose()).abs()),
                       1e-9 * largest(now.abs())});  // rounding is no change
  }
  return count_followed(start, step, count, fidelity);
}

int Input::count_followed(double start, double step, int count, const Fidelity& fidelity) {
  if (movement(start, start + count * step) <= fidelity.bend * range_) {
    return count;
  }
  if (count == 1) {
    return follows(start, start + step, fidelity) ? 1 : 0;
  }
  const int half = count / 2;
  const int first = count_followed(start, step, half, fidelity);
  return first < half ? first
                      : half + count_followed(start + half * step, step, count - half, fidelity);
}

bool Input::follows(double from, double to, const Fidelity& fidelity) {
  const Eigen::ArrayXd first = at(from);
  const Eigen::ArrayXd rise = at(to) - first;
  const double change = largest(rise.abs());
  bool straight = change <= fidelity.change * range_;
  bisect(from, to, most_spans_in_a_step, [&](double low, double high) {
    if (!straight || movement(low, high) <= fidelity.bend * range_) {
      return false;
    }
    const double middle = (low + high) / 2;
    const Eigen::ArrayXd line = first + (middle - from) / (to - from) * rise;
    straight = largest((at(middle) - line).abs()) <= fidelity.bend * range_;
    return true;
  });
  if (straight || to - from > fidelity.longest_jump) {
    return straight;
  }
  // No step resolves a jump. One that is short beside the plateaus only misplaces it a little.
  const double plateau = fidelity.plateau * (to - from);
  return movement(from, to) <= 2 * change &&
         movement(std::max(from - plateau, 0.0), from) <= change / 4 &&
         movement(to, to + plateau) <= change / 4;
}

}  // namespace chyle
