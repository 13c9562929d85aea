#pragma once

#include <Eigen/Core>
#include <map>
#include <optional>

#include "inputs/bounds.hpp"

namespace chyle {

/// How closely steps must follow an input. The first two are shares of the input's range.
struct Fidelity {
  double change;   ///< From a step's start to its end.
  double bend;     ///< From the straight line between those two values, anywhere within the step.
  double plateau;  ///< Steps for which it must hold still on both sides of a jump.
  double longest_jump;  ///< s: of a step with a jump in it.
};

/// Something that drives a model and is known ahead: a formula at some places, or a schedule's
/// units. Each of those is a channel.
class Input {
public:
  /// Sets each channel's bounds over a span of time: the lows in row 0, and the highs in row 1.
  using Reader = std::function<void(Bounds time, Eigen::Array2Xd& bounds)>;

  /// `interval` is that of the outputs, s. With no `range`, it is found from the input's own
  /// course.
  Input(std::string key, int channels, Reader reader, double interval,
        std::optional<double> range = {});

  [[nodiscard]] const std::string& key() const { return key_; }

  /// How many of `count` steps from `start` follow it, before the first that does not.
  [[nodiscard]] int followed_steps(double start, double step, int count, const Fidelity& fidelity);

private:
  const Eigen::Array2Xd& read(double from, double to);
  [[nodiscard]] Eigen::ArrayXd at(double time) { return read(time, time).row(0); }
  /// The most that any channel may move within a span.
  [[nodiscard]] double movement(double from, double to);
  [[nodiscard]] const Eigen::Array2Xd& extremes_until(double time);
  [[nodiscard]] int count_followed(double start, double step, int count, const Fidelity& fidelity);
  [[nodiscard]] bool follows(double from, double to, const Fidelity& fidelity);

  std::string key_;
  Reader reader_;
  double interval_;
  std::optional<double> given_range_;
  double range_ = 0;
  Eigen::Array2Xd bounds_;
  std::map<int, Eigen::Array2Xd> extremes_;  ///< From 0 to `interval_` times this power of two.
};

}  // namespace chyle
