#include "contractions.hpp"

#include <Eigen/LU>
#include <algorithm>
#include <cmath>

namespace chyle {
namespace {

constexpr double least_share = 0.3;     // of a contraction, for its recovery and for the next
constexpr double surely_a_beat = 0.06;  // of the diameter, however large the last fall was

/// By least squares, in powers of (t - centre) / scale.
struct Polynomial {
  Eigen::Vector4d terms = Eigen::Vector4d::Zero();
  double last_error = 0;  ///< Of the highest term, for a noise of 1.
  double centre;
  double scale;

  Polynomial(std::span<const TracePoint> points, int degree, double centre)
      : centre(centre), scale(std::max(points.back().time - points.front().time, 1e-300)) {
    Eigen::Matrix4d normal = Eigen::Matrix4d::Identity();
    normal.topLeftCorner(degree + 1, degree + 1).setZero();
    for (const TracePoint& point : points) {
      Eigen::Vector4d row = powers(point.time);
      row.tail(3 - degree).setZero();
      normal += row * row.transpose();
      terms += point.diameter * row;
    }
    const Eigen::Matrix4d inverse = normal.inverse();
    terms = inverse * terms;
    last_error = std::sqrt(inverse(degree, degree));
  }

  [[nodiscard]] Eigen::Vector4d powers(double time) const {
    const double x = (time - centre) / scale;
    return {1, x, x * x, x * x * x};
  }
  [[nodiscard]] double operator()(double time) const { return terms.dot(powers(time)); }
};

class Finder {
public:
  Finder(std::span<const TracePoint> trace, double threshold, TraceKind kind)
      : points_(trace.begin(), trace.end()), count_(static_cast<int>(trace.size())) {
    std::vector<double> bends;
    double mean = 0;
    for (int n = 1; n + 1 < count_; ++n) {
      bends.push_back(std::abs(d(n - 1) - 2 * d(n) + d(n + 1)));
      mean += d(n) / (count_ - 2);
    }
    // Three quarters of a normal noise lie within 1.15 deviations, and its second difference is
    // sqrt(6) times it.
    const auto quartile = bends.begin() + std::ssize(bends) * 3 / 4;
    std::ranges::nth_element(bends, quartile);
    noise_ = kind == TraceKind::measured ? *quartile / (1.15 * std::sqrt(6.0)) : 0;
    least_fall_ = std::max(threshold * mean, 8 * noise_);
    // A tracker that loses the wall for a frame leaves a spike.
    for (int n = 1; n + 1 < count_ && kind == TraceKind::measured; ++n) {
      const auto [low, high] = std::minmax(trace[n - 1].diameter, trace[n + 1].diameter);
      if (std::max(low - d(n), d(n) - high) > std::max(0.75 * least_fall_, high - low)) {
        points_[n].diameter = (low + high) / 2;
      }
    }
  }

  [[nodiscard]] std::vector<Contraction> all() const {
    std::vector<Contraction> found;
    int peak = 0;
    int trough = -1;  // none until a fall counts
    for (int n = 1; n < count_; ++n) {
      if (trough < 0) {
        peak = d(n) >= d(peak) ? n : peak;
        trough = d(peak) - d(n) > std::max(least_fall_, echo(found, t(n))) ? n : -1;
      } else if (d(n) < d(trough)) {
        trough = n;
      } else if (d(n) - d(trough) > std::max(0.75 * least_fall_, recovery(peak, trough, t(n)))) {
        found.push_back(measure(found.empty() ? 0 : found.back().trough, peak, trough, n));
        peak = n;
        trough = -1;
      }
    }
    return found;
  }

private:
  [[nodiscard]] double t(int n) const { return points_[n].time; }
  [[nodiscard]] double d(int n) const { return points_[n].diameter; }
  [[nodiscard]] std::span<const TracePoint> part(int first, int last) const {
    return std::span(points_).subspan(first, last + 1 - first);
  }

  /// m: the fall that could be a part of the last contraction. It fades, since beats may weaken.
  [[nodiscard]] double echo(const std::vector<Contraction>& found, double now) const {
    if (found.empty()) {
      return 0;
    }
    const Contraction& last = found.back();
    const double lasted = t(last.trough) - last.start;
    return std::min(least_share * (last.edd - last.esd), surely_a_beat * last.esd) *
           std::min(1.0, 5 * lasted / (now - t(last.trough)));
  }

  /// m: the rise that ends a fall. Less will do later on, as after a step down in pressure.
  [[nodiscard]] double recovery(int peak, int trough, double now) const {
    return std::min(least_share * (d(peak) - d(trough)), surely_a_beat * d(trough)) *
           std::min(1.0, 2 * (t(trough) - t(peak)) / (now - t(trough)));
  }

  /// When the fall passes a level. Noise crosses it often, so the first and the last time are
  /// averaged.
  [[nodiscard]] double crossing(int from, int trough, double level, double band) const {
    const auto between = [&](int n) {
      return std::lerp(t(n), t(n + 1), (d(n) - level) / (d(n) - d(n + 1)));
    };
    int last = trough - 1;
    while (last > from && d(last) < level) {
      --last;
    }
    int first = last;
    for (int n = last; n >= from && d(n) < level + band; --n) {
      first = d(n) >= level && d(n + 1) < level ? n : first;
    }
    return d(last) < level ? t(last) : (between(first) + between(last)) / 2;
  }

  [[nodiscard]] int index_at(double time) const {
    const auto after = std::ranges::upper_bound(points_, time, {}, &TracePoint::time);
    return std::max(static_cast<int>(after - points_.begin()) - 1, 0);
  }

  [[nodiscard]] Contraction measure(int last_trough, int peak, int trough, int recovered) const {
    Contraction found{.edd = d(peak), .esd = d(trough), .trough = trough};
    const bool noisy = noise_ > 1e-3 * (d(peak) - d(trough));
    found.esd = noisy ? smooth_minimum(peak, trough, recovered) : found.esd;
    // The diameter at the start sets the levels that tell when that is.
    for (int pass = 0; pass < 3; ++pass) {
      const double amplitude = found.edd - found.esd;
      const double quarter = crossing(peak, trough, found.edd - amplitude / 4, 3 * noise_);
      found.half_time = crossing(peak, trough, found.edd - amplitude / 2, 3 * noise_);
      // A raised cosine starts at three of these spans before its middle, and any sharper fall
      // later.
      found.start = std::max(found.half_time - 3 * (found.half_time - quarter), t(last_trough));
      const int start = index_at(found.start);
      found.edd = noisy ? smooth_start(index_at(found.start - 0.4 * (found.start - t(last_trough))),
                                       start, found.start)
                        : std::ranges::max(part(start, trough), {}, &TracePoint::diameter).diameter;
    }
    const int before = std::min(index_at(found.start), count_ - 2);
    found.passed = std::lerp(points_[before].passed, points_[before + 1].passed,
                             (found.start - t(before)) / (t(before + 1) - t(before)));
    return found;
  }

  /// By the polynomial of the least degree that the points before it call for.
  [[nodiscard]] double smooth_start(int first, int last, double time) const {
    for (int degree = std::clamp((last - first) / 3, 0, 2);; --degree) {
      const Polynomial fit(part(first, last), degree, time);
      if (degree == 0 || std::abs(fit.terms[degree]) > 2.5 * noise_ * fit.last_error) {
        return fit(time);
      }
    }
  }

  [[nodiscard]] double smooth_minimum(int peak, int trough, int recovered) const {
    const double level = d(trough) + std::min(8 * noise_, 0.25 * (d(peak) - d(trough)));
    int first = trough;
    int last = trough;
    // The window reaches as far as most points are below the level.
    for (int n = trough, balance = 0, best = 0; n > peak; --n) {
      balance += d(n) < level ? 1 : -1;
      first = balance > best ? n : first;
      best = std::max(best, balance);
    }
    for (int n = trough, balance = 0, best = 0; n < recovered; ++n) {
      balance += d(n) < level ? 1 : -1;
      last = balance > best ? n : last;
      best = std::max(best, balance);
    }
    if (last - first < 5) {
      return d(trough);
    }
    const Polynomial fit(part(first, last), last - first < 8 ? 2 : 3, t(trough));
    double least = INFINITY;
    for (int n = first; n <= last; ++n) {
      least = std::min(least, fit(t(n)));
    }
    return least;
  }

  std::vector<TracePoint> points_;
  int count_;
  double noise_;       ///< m: its standard deviation.
  double least_fall_;  ///< m
};

}  // namespace

std::vector<Contraction> find_contractions(std::span<const TracePoint> trace, double threshold,
                                           TraceKind kind) {
  return trace.size() < 5 ? std::vector<Contraction>{} : Finder(trace, threshold, kind).all();
}

}  // namespace chyle
