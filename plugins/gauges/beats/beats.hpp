#pragma once

#include <chyle/relation.hpp>

#include "chamber_reader.hpp"
#include "indices.hpp"
#include "pressure_steps.hpp"

namespace chyle {

/// Finds beats in diameters alone, as a lab does, so it needs no clock.
class Beats final : public Diagnostic {
public:
  struct Settings {
    Sites across;
    std::vector<std::string> chambers;
    Deferred trace;
    double length = NAN;
    double threshold = NAN;
    double from = 0;
    Formula inlet_pressure = Formula::constant(NAN);
    Formula outlet_pressure = Formula::constant(NAN);
    Formula passive_diameter = Formula::constant(NAN);
    double step_tolerance = 0.5;

    void declare(Schema& schema);
  };

  Beats(Settings settings, Setup& setup);

  void evolve(double length) override;
  void sample(Sample& sample) override;
  void conclude(Results& results) const override;

private:
  /// The model's chambers, or a measured trace.
  struct Recording {
    std::vector<BeatLog> logs;
    std::vector<double> lengths;  ///< m
    PressureSteps steps;
    int first_number;    ///< Of its chambers, in the tables.
    std::string prefix;  ///< Of its results.
  };

  struct Means {
    Indices indices;
    double beats;  ///< That count, for each chamber.
  };

  void read_trace();
  void read_chambers();
  [[nodiscard]] Indices indices(const Beat& beat, double length) const;
  /// Of the beats within a step, or of all.
  [[nodiscard]] Means means(const Recording& recording, const PressureSteps::Held* step,
                            Results& doubts) const;
  [[nodiscard]] std::vector<Indices> beats_within(const BeatLog& log, double length,
                                                  const PressureSteps::Held* step) const;
  [[nodiscard]] Indices at_rest(const BeatLog& log, double length, double period) const;
  void add_beats(const Recording& recording, EventTable& table) const;
  void add_steps(const Recording& recording, EventTable& table, Results& results) const;

  Settings s_;
  std::string name_;
  const State& state_;
  ChamberReader reader_;
  std::vector<double>& flows_;                   ///< m^3/s, on each line.
  std::vector<double>& passed_;                  ///< m^3, likewise.
  double& sampled_;                              ///< s
  double& interval_;                             ///< s, between the last two samples.
  std::array<std::vector<double>, 3> measured_;  ///< What the trace's recording keeps.
  std::vector<Recording> recordings_;
};

}  // namespace chyle
