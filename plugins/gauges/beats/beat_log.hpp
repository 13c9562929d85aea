#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "contractions.hpp"

namespace chyle {

/// From the start of one contraction to that of the next.
struct Beat {
  double start;      ///< s
  double half_time;  ///< s
  double period;     ///< s
  double edd;        ///< m
  double esd;        ///< m
  double passed;     ///< m^3, within it.
};

/// One place's whole beats, and the end of its trace. It keeps both in lists that it is given,
/// which may be in the State, so its memory does not grow with the trace.
class BeatLog {
public:
  BeatLog(std::vector<double>& trace, std::vector<double>& beats, double threshold,
          TraceKind kind = TraceKind::model)
      : trace_(trace), beats_(beats), threshold_(threshold), kind_(kind) {}

  void add(const TracePoint& point) {
    if (size() > 0 && point.time <= at(size() - 1).time) {
      return;
    }
    trace_.insert(trace_.end(), {point.time, point.diameter, point.passed});
    if (size() % batch != 0) {
      return;
    }
    const std::vector<Contraction> found = contractions();
    for (const Beat& beat : new_beats(found)) {
      beats_.insert(beats_.end(),
                    {beat.start, beat.half_time, beat.period, beat.edd, beat.esd, beat.passed});
    }
    // The last whole beat stays, since it says what is too small to be the next.
    if (found.size() > 2) {
      trace_.erase(trace_.begin(), trace_.begin() + 3L * found[found.size() - 3].trough);
    } else if (size() >= most_points) {
      thin();
    }
  }

  [[nodiscard]] double last_time() const { return size() > 0 ? at(size() - 1).time : 0; }

  [[nodiscard]] std::vector<Beat> whole() const {
    std::vector<Beat> all = logged();
    std::erase_if(all,
                  [end = end_of_ringing(all)](const Beat& beat) { return beat.half_time < end; });
    return all;
  }

  /// Those of the trace that it still has.
  [[nodiscard]] std::vector<Contraction> contractions() const {
    return find_contractions(points(), threshold_, kind_);
  }

  [[nodiscard]] std::vector<TracePoint> points() const {
    std::vector<TracePoint> all(size());
    for (std::size_t n = 0; n < all.size(); ++n) {
      all[n] = at(n);
    }
    return all;
  }

  /// Whether it has not contracted since a time, and its diameter has come to rest.
  [[nodiscard]] bool rests(double since) const {
    if (size() < 5 || contracts(since, INFINITY)) {
      return false;
    }
    const std::vector<TracePoint> all = points();
    const double late = std::lerp(all.front().time, all.back().time, 0.7);
    const double before = std::ranges::lower_bound(all, late, {}, &TracePoint::time)->diameter;
    return std::abs(all.back().diameter / before - 1) < 2 * threshold_;
  }

  /// Whether a contraction was half way down between two times. A swing at the start is none.
  [[nodiscard]] bool contracts(double from, double to) const {
    const auto within = [&](const auto& one) { return one.half_time > from && one.half_time < to; };
    const auto counts = [&](const Contraction& one) {
      return within(one) && at(one.trough).time > 0.05 * last_time();
    };
    return std::ranges::any_of(whole(), within) || std::ranges::any_of(contractions(), counts);
  }

private:
  static constexpr std::size_t most_swings = 6;
  static constexpr std::size_t batch = 256;
  static constexpr std::size_t most_points = 16'384;

  [[nodiscard]] std::size_t size() const { return trace_.size() / 3; }
  [[nodiscard]] TracePoint at(std::size_t n) const {
    return {trace_[3 * n], trace_[3 * n + 1], trace_[3 * n + 2]};
  }

  [[nodiscard]] std::vector<Beat> logged() const {
    std::vector<Beat> all;
    for (std::span rest = beats_; !rest.empty(); rest = rest.subspan(6)) {
      all.push_back({rest[0], rest[1], rest[2], rest[3], rest[4], rest[5]});
    }
    std::ranges::copy(new_beats(contractions()), std::back_inserter(all));
    return all;
  }

  /// s. A model's wall may ring as it takes up its load: a few swings, far quicker than what
  /// follows.
  [[nodiscard]] double end_of_ringing(const std::vector<Beat>& beats) const {
    double end = -INFINITY;
    for (std::size_t n = 0; n < std::min(beats.size(), most_swings) && kind_ == TraceKind::model;
         ++n) {
      const double over = beats[n].half_time + beats[n].period;
      const double next = n + 1 < beats.size() ? beats[n + 1].period : last_time() - over;
      end = over < 0.2 * next ? over * (1 - 1e-9) : end;
    }
    return end;
  }

  [[nodiscard]] std::vector<Beat> new_beats(const std::vector<Contraction>& found) const {
    const std::span last = std::span(beats_).last(beats_.empty() ? 0 : 6);
    const double known = last.empty() ? -INFINITY : last[1] + 0.9 * last[2];
    std::vector<Beat> beats;
    for (std::size_t n = 0; n + 1 < found.size(); ++n) {
      const Contraction& own = found[n];
      if (own.half_time > known) {
        beats.push_back({own.start, own.half_time, found[n + 1].half_time - own.half_time, own.edd,
                         own.esd, found[n + 1].passed - own.passed});
      }
    }
    return beats;
  }

  /// In a long pause, every other point of the middle half goes.
  void thin() {
    auto kept = trace_.begin();
    for (std::size_t n = 0, count = size(); n < count; ++n) {
      if (n < count / 4 || n >= 3 * count / 4 || n % 2 == 0) {
        const TracePoint point = at(n);
        kept = std::ranges::copy(std::array{point.time, point.diameter, point.passed}, kept).out;
      }
    }
    trace_.erase(kept, trace_.end());
  }

  std::vector<double>& trace_;
  std::vector<double>& beats_;
  double threshold_;
  TraceKind kind_;
};

}  // namespace chyle
