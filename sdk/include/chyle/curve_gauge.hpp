#pragma once

#include <chyle/points.hpp>

namespace CHYLE_SPACE {

/// Values along a curve, in SI units, for files of fields and for pictures.
struct CurveValues {
  std::vector<int> points;  ///< The model's points that carry them;
  Places line;              ///< or, with none, a line of its own, such as a side of the box.
  /// By name, one value for each point or place. NaN stands for "none".
  std::map<std::string, std::vector<double>> arrays;
};

/// What a diagnostic derives from too, if it measures along curves.
class CurveGauge {
public:
  virtual ~CurveGauge();

  /// At the state's time.
  [[nodiscard]] virtual std::vector<CurveValues> curve_values() const = 0;
};

/// Whether a curve closes inside the box, and starts out clockwise. Gauges take such a curve
/// backwards, so that every closed curve has its inside on the left.
[[nodiscard]] bool is_clockwise(const Points& points, const Curve& curve);

}  // namespace CHYLE_SPACE
