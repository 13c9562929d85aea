#pragma once

#include <chyle/relation.hpp>
#include <chyle/setup.hpp>

namespace CHYLE_SPACE {

/// The pressure that a vessel's wall holds at each diameter d, as formulas or as measured curves:
///
///     resting(d) + activity active(d)
///
/// A resolved wall and a network's chamber take the same settings.
class WallLaw {
public:
  struct Settings {
    Deferred passive;
    Formula pressure;
    double stiffening = 1;
    double tone = 0;
    double muscle = 0;
    Deferred active;
    Formula active_pressure = Formula::constant(0);

    void declare(Schema& schema);
  };

  /// It also refuses a muscle with no `schedule` or `activity` among the same settings.
  WallLaw(const Settings& settings, const Setup& setup);

  Formula resting;  ///< Pa, of d in m. It includes the tone.
  Formula active;   ///< Likewise.

  /// m: the passive diameter at 5.6 cmH2O, where a rat's wall turns stiff. NaN for a formula.
  [[nodiscard]] double usual_diameter() const { return usual_; }

  /// Whether a diameter needs no doubt, whatever the pressure.
  [[nodiscard]] bool is_measured(double diameter) const {
    return !(diameter < least_ || diameter > most_);
  }

  /// Whether a wall that holds this pressure is too far from the measurements.
  [[nodiscard]] bool doubts(double diameter, double held) const;
  /// The warning `beyond_law` for that. `where` starts a sentence.
  [[nodiscard]] Warning doubt(double held, const std::string& key, const std::string& where) const;

private:
  double usual_ = NAN;
  double least_ = NAN;  ///< m
  double most_ = NAN;
  double lowest_pressure_ = NAN;  ///< Pa
  double highest_pressure_ = NAN;
};

}  // namespace CHYLE_SPACE
