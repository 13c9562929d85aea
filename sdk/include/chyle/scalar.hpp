#pragma once

#include <chyle/relation.hpp>
#include <chyle/setup.hpp>
#include CHYLE_SIBLING(cell_records.hpp)

namespace CHYLE_SPACE {

/// A quantity that the fluid holds, such as a solute's concentration or a temperature. This class
/// keeps its values, its unit and its conditions on the edges; a type says how they move on.
class Scalar : public Component {
public:
  static constexpr Kind kind = Kind::scalar;

  /// A type's own Settings derive from these.
  struct Settings {
    std::string unit;
    double diffusivity = 0;
    Deferred initial;
    std::filesystem::path initial_file;
    Deferred inflow;
    PerSide<Deferred> held;
    PerSide<Deferred> fluxes;

    void declare(Schema& schema);
  };

  /// What one side of the box gives, on each of its faces. With neither, nothing diffuses through.
  struct Boundary {
    bool held = false;
    /// If `held`, the value there. Else the flux into the box, in the unit times m/s.
    std::vector<double> values;
    std::vector<double> inflow;  ///< What the fluid that enters there brings.
  };

  /// Called once, when all scalars and sources exist, so that it may name any of them.
  virtual void connect() {}

  /// Moves values() on, across a step that the fluid and the points have just taken. boundary() is
  /// as in the middle of the step, and the ghosts are filled afterwards.
  virtual void advance(const Step& step) = 0;

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] const std::string& unit() const { return unit_; }    ///< In which people see it.
  [[nodiscard]] double diffusivity() const { return diffusivity_; }  ///< m^2/s

  /// In SI units, at cell centres, and always in full precision. They are part of the State.
  [[nodiscard]] const Field& values() const { return values_; }
  [[nodiscard]] Field& values() { return values_; }

  /// Interpolated in straight lines, anywhere in the whole box.
  [[nodiscard]] double at(const Vector& position) const;

  /// The integral over the whole box, in the unit times m^3.
  [[nodiscard]] double total() const;

  [[nodiscard]] const Boundary& boundary(BoxSide side) const { return boundaries_[side.index()]; }

  /// What fluid brings that enters at a place: through a reservoir, say.
  [[nodiscard]] const Formula& inflow() const { return inflow_; }

  /// Brings boundary() to a time.
  void sample_edges(double time);

  /// Sets two layers of ghosts, so that differences across the edges give boundary()'s conditions.
  void fill_ghosts(Field& field) const;

protected:
  Scalar(const Settings& settings, Setup& setup);

private:
  void read_edge(const Settings& settings, const Setup& setup, BoxSide side);

  std::string name_;
  std::string unit_;
  double diffusivity_;
  Field& values_;
  Formula inflow_;
  PerSide<Formula> conditions_;
  PerSide<Boundary> boundaries_;
  bool steady_ = false;  ///< Whether boundary() is sampled, and never changes.
};

/// The four or eight cells round a position, with the weights that interpolate between them.
struct CellsAround {
  /// In the grid itself. Past a periodic edge it wraps, and at any other it takes the last cell.
  CellsAround(const Grid& grid, const Vector& position);

  std::array<std::array<int, 2>, dimensions> index;  ///< Along each axis, the low and the high one.
  std::array<std::array<double, 2>, dimensions> weight;  ///< Likewise.
};

/// What sources give to a scalar, and take from it, in the few cells where they act:
///
///     d value / dt = supply - rate value
class Exchange {
public:
  using Cell = ExchangeCell;

  explicit Exchange(const Grid& grid);

  void add(const Cell& cell);
  void add_at(const Index& cell, double supply, double rate);

  /// The same for a patch of wall in the whole box. `supply` is in the unit times m^3/s, and `rate`
  /// in m^3/s.
  void spread(const Vector& position, double supply, double rate);

  void clear();

  /// Each once.
  [[nodiscard]] std::span<const Cell> cells() const { return cells_; }

private:
  Grid grid_;
  std::vector<Cell> cells_;
  std::vector<int> places_;  ///< Of each cell of the grid in `cells_`, or -1.
};

/// A relation that holds at each place. Its variables are the place, t, each of Model::scalars, and
/// then `more`. It is refused if it differs between the halves of a mirrored box.
[[nodiscard]] Relation local_relation(const Model& model, const Deferred& setting,
                                      const std::string& unit,
                                      const std::vector<Variable>& more = {});

/// The index of the first scalar among such a relation's variables.
inline constexpr std::size_t first_scalar = dimensions + 1;

/// Sets its variables up to `more`, for a point that started at `start` and is now `at`.
inline void set_local_variables(const Model& model, const Vector& start, const Vector& at,
                                double time, std::span<double> variables) {
  Vector::Map(variables.data()) = start;
  variables[dimensions] = time;
  for (std::size_t index = first_scalar; const Scalar* scalar : model.scalars) {
    variables[index++] = scalar->at(at);
  }
}

}  // namespace CHYLE_SPACE
