#pragma once

#include <map>

#include "config/units.hpp"
#include "kernel/experiment.hpp"
#include "study/gathered_result.hpp"
#include "study/series_course.hpp"

namespace chyle {

/// What a wired model says of the sizes of things, in SI units.
struct ModelScales {
  double length = 0;  ///< The box's shorter side.
  double cell = 0;
  double depth = 0;
  double end = 0;
  Fluid fluid;
  Precision precision = Precision::full;

  ModelScales() = default;
  explicit ModelScales(const Experiment& experiment);
};

/// Says what each result of a config is to be measured against, from the config's own run.
/// docs/convergence.md gives the rules. All that it returns is in the result's unit.
class Yardstick {
public:
  /// The config's own run is number `own` of those in `results`, to which this refers.
  Yardstick(const ModelScales& model, const std::vector<GatheredResult>& results, std::size_t own,
            const nlohmann::ordered_json& summary, const std::filesystem::path& folder);

  /// A value up to this may be nothing but rounding, in a run of that precision. It is infinite for
  /// what is made of such values, as the frequency of a lift that is zero.
  [[nodiscard]] double rounding(const GatheredResult& result, Precision precision) const;

  /// Differences between the grids up to this are rounding.
  [[nodiscard]] double noise(const GatheredResult& result) const;

  /// Its largest number, or more if that is small by chance: as a mean between wide swings.
  [[nodiscard]] double size(const GatheredResult& result) const;

private:
  using Powers = decltype(Unit::powers);

  /// The size that a result or a column reaches, in SI units.
  struct Reach {
    std::string diagnostic;
    Powers powers;
    double size;
  };

  /// The result of the same diagnostic that has `word` of this one's name replaced; or null.
  [[nodiscard]] const GatheredResult* sibling(const GatheredResult& result, const std::string& word,
                                              const std::string& other) const;
  /// In SI units: the level of rounding for the kinds of quantity that the flow itself has.
  [[nodiscard]] std::map<Powers, double> flow_levels(double share) const;
  [[nodiscard]] double natural_size(const Powers& powers) const;
  [[nodiscard]] double own_level(const GatheredResult& result, Precision precision) const;
  [[nodiscard]] bool is_all_rounding(const GatheredResult& result, double level) const;
  [[nodiscard]] double series_size(const GatheredResult& result) const;

  ModelScales model_;
  const std::vector<GatheredResult>& results_;
  std::size_t own_;
  double speed_ = 0;                                          ///< m/s: the largest at the end.
  double pressure_ = 0;                                       ///< Pa: likewise.
  double step_ = 0;                                           ///< s: the mean.
  std::map<std::string, std::vector<SeriesCourse>> courses_;  ///< By diagnostic.
  std::vector<Reach> reaches_;
};

}  // namespace chyle
