#pragma once

#include <chyle/points.hpp>

namespace chyle {

/// A stretch of a curve that meets the fluid, measured by length.
class Outline {
public:
  /// Somewhere between two points of the curve.
  struct Spot {
    Vector at;
    Vector tangent;
    int from;
    int to;
    double share;  ///< Of the way from one to the other.
  };

  /// A curve as it starts. In a mirrored grid, its pieces below the midline.
  static std::vector<Outline> of(const Curve& curve, const Points& points, const Grid& grid) {
    const double top = grid.mirrored ? grid.midline() : INFINITY;
    std::vector<Outline> pieces(1);
    for (const Segment& segment : Region{.curves = {curve}}.segments()) {
      const Vector& start = points.start(segment.from);
      const Vector span = points.start(segment.to) + segment.shift - start;
      const bool starts_above = start.y() > top;
      const bool ends_above = points.start(segment.to).y() > top;
      const double cut = starts_above != ends_above ? (top - start.y()) / span.y() : 0;
      pieces.back().add({segment, start, span, starts_above ? cut : 0, ends_above ? cut : 1});
      if (ends_above && !starts_above) {
        pieces.emplace_back();
      }
    }
    pieces.front().closed_ = curve.closed && pieces.size() == 1;
    if (curve.closed && pieces.size() > 1 && points.start(curve.points[0]).y() <= top) {
      for (const Chord& chord : pieces.front().chords_) {
        pieces.back().add(chord);
      }
      pieces.erase(pieces.begin());
    }
    std::erase_if(pieces, [](const Outline& piece) { return piece.chords_.empty(); });
    return pieces;
  }

  [[nodiscard]] double length() const { return ends_.back(); }

  /// Past an end, it goes round a closed outline and stops on an open one.
  [[nodiscard]] Spot at(double along) const {
    along = closed_ ? along - length() * std::floor(along / length())
                    : std::clamp(along, 0.0, length());
    const auto n = std::lower_bound(ends_.begin(), ends_.end() - 1, along) - ends_.begin();
    const Chord& chord = chords_[n];
    const double share = chord.last - (ends_[n] - along) / chord.span.norm();
    return {chord.start + share * chord.span, chord.span.normalized(), chord.segment.from,
            chord.segment.to, share};
  }

  /// The unit tangent, averaged over `reach` each way, so that it turns smoothly at the points.
  [[nodiscard]] Vector tangent_at(double along, double reach) const {
    Vector sum = Vector::Zero();
    for (int station = -8; station < 8; ++station) {
      sum += at(along + (station + 0.5) / 8 * reach).tangent;
    }
    return sum.normalized();
  }

private:
  /// The part of a segment between two shares of its span.
  struct Chord {
    Segment segment;
    Vector start;
    Vector span;
    double first;
    double last;
  };

  void add(const Chord& chord) {
    if (const double length = (chord.last - chord.first) * chord.span.norm(); length > 0) {
      chords_.push_back(chord);
      ends_.push_back((ends_.empty() ? 0 : ends_.back()) + length);
    }
  }

  std::vector<Chord> chords_;
  std::vector<double> ends_;  ///< m: the length up to the end of each chord.
  bool closed_ = false;
};

}  // namespace chyle
