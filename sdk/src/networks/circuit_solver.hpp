#pragma once

#include <chyle/circuit.hpp>

#include "../base/nodal_matrix.hpp"

namespace CHYLE_SPACE {

/// Steps a circuit by the backward difference formula of second order. Newton's method eliminates
/// each element's own variable, and solves for the nodes' pressures. The step's flows are those of
/// the last linear equations, so every node balances to rounding however far they converged.
class CircuitSolver {
public:
  /// What the resolved flow takes from the links: flows + admittance (P - pressures).
  struct Draw {
    explicit Draw(Eigen::Index links)
        : pressures(Eigen::VectorXd::Zero(links)),
          flows(pressures),
          admittance(Eigen::MatrixXd::Zero(links, links)) {}

    Eigen::VectorXd pressures;   ///< Pa
    Eigen::VectorXd flows;       ///< m^3/s
    Eigen::MatrixXd admittance;  ///< m^3/(s Pa)
  };

  CircuitSolver(Model& model, const Circuit& circuit);

  double advance(const Step& step, double tolerance);

  /// Pa, at the state's time.
  [[nodiscard]] double link_pressure(int link) const;
  [[nodiscard]] Draw& draw() { return draw_; }
  /// Solves with draw() as far as `time`, and changes no state. Sets how far each link's pressure
  /// is from the draw's.
  void look_ahead(double time, Eigen::VectorXd& changes);
  /// The linear part of that, which turns a change in the draw's flows into one in the pressures.
  void respond(Eigen::VectorXd& changes);
  /// Takes the step that the fluid has just taken, with the flows that it ended with.
  void follow_fluid(double length);
  [[nodiscard]] double step_limit() const { return last_[longest_step]; }

  [[nodiscard]] int number_in_part(int element) const { return slots_[slot_of_[element]].number; }
  [[nodiscard]] Part::Values values(int element) const;
  [[nodiscard]] double flow(int element) const { return shown(element, flows_); }
  [[nodiscard]] double passed(int element) const { return shown(element, passed_); }
  [[nodiscard]] std::array<double, 2> gained_and_entered() const;

private:
  /// An element's place among the unknowns. Slots are in the order of the parts.
  struct Slot {
    std::array<int, 2> nodes;    ///< One past the last stands for the outside.
    std::array<int, 2> rows;     ///< One past the last stands for a pressure that is held.
    std::array<int, 4> entries;  ///< In the matrix, row by row.
    double head;                 ///< Pa: the weight of the fluid from `from` to its middle.
    int number;
    bool positive;
  };

  struct Batch {
    Part* part;
    int first;
    int count;
    bool holds_pressure;
  };

  enum Last : std::uint8_t { step_length, longest_step, kept };

  void arrange();
  void prepare(double time, double length);
  [[nodiscard]] bool iterate(double tolerance);
  /// Returns whether the equations agree with the flows that the last ones gave.
  bool evaluate(double tolerance);
  /// Returns whether it took the whole correction.
  bool correct(double share, double admittance_factor = 1);
  /// Returns the step's error over the tolerance.
  double accept(double length, double tolerance);
  [[nodiscard]] Part::Values values_at(int slot, const std::vector<double>& pressures,
                                       double variable, double rate) const;
  [[nodiscard]] double shown(int element, const std::vector<double>& all) const;

  Model& model_;
  const Circuit& circuit_;
  int count_;  ///< Of the elements.
  std::vector<Slot> slots_;
  std::vector<int> slot_of_;
  std::vector<Batch> batches_;
  std::vector<int> row_of_;  ///< Each node's.
  int rows_ = 0;
  std::vector<int> beside_held_;  ///< The slots that meet a held pressure.
  std::vector<double> starts_;
  std::optional<NodalMatrix> matrix_;

  // In the State. Flows, and what has passed, have the links' after the slots'.
  std::vector<double>& pressures_;
  std::vector<double>& pressure_changes_;  ///< In the last step, as are the other changes.
  std::vector<double>& variables_;
  std::vector<double>& variable_changes_;
  std::vector<double>& rates_;
  std::vector<double>& scales_;
  std::vector<double>& flows_;
  std::vector<double>& peak_flows_;
  std::vector<double>& passed_;
  std::vector<double>& passed_changes_;
  std::vector<double>& last_;

  // The step under way: a variable is its last value + back * its last change + lag * its rate.
  Part::Stage stage_{};
  double ratio_ = 0;
  double back_ = 0;
  double lag_ = 0;
  std::vector<double> new_pressures_;
  std::vector<double> gains_;  ///< lag * rate
  std::vector<double> predicted_gains_;
  std::vector<std::array<double, 2>> new_flows_;
  std::vector<double> corrections_;
  std::vector<double> outflows_;  ///< From each node.
  std::vector<Part::Values> values_;
  std::vector<Part::Equations> equations_;
  Draw draw_;
};

}  // namespace CHYLE_SPACE
