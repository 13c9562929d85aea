#pragma once

#include "compartments.hpp"
#include "wall_cover.hpp"

namespace chyle {

/// A solute that a wall holds. Each cell has a share of inside fluid and the rest of outside fluid,
/// each with its own value, and the scalar's values() are their mixture. The flow carries both, and
/// then cells swap equal volumes until the shares follow the wall again. Every move takes fluid
/// with its own value, so the total holds and no new extreme appears.
class WallCompartments final : public Compartments {
public:
  WallCompartments(const Settings& settings, Setup& setup, Scalar& scalar, Ledger& ledger);

  void find_wall() override;
  void carry(const Crossings& crossings, double part, double done,
             std::span<const Opening> openings, std::span<const Index> datum) override;
  void diffuse(double length) override;
  void seep(double length) override;
  [[nodiscard]] std::array<double, 3> inside() const override;

private:
  enum Side : std::uint8_t { in, out };

  /// Its cells are `low` and `high`, with -1 past an edge, and the cells beyond them.
  struct Face {
    std::array<int, 4> cells;
    int axis;
    int i;
    int j;
  };

  [[nodiscard]] int cell(int i, int j) const;
  [[nodiscard]] int cell_at(const Vector& position) const;
  [[nodiscard]] double volume(int cell) const { return volumes_[cell]; }
  [[nodiscard]] double share(int side, int cell) const {
    return side == in ? shares_[cell] : 1 - shares_[cell];
  }
  [[nodiscard]] double due(int side, int cell) const {
    return side == in ? due_[cell] : 1 - due_[cell];
  }
  [[nodiscard]] double& value(int side, int cell) const { return (*values_[side])[cell]; }
  [[nodiscard]] double mixture(int cell) const {
    return value(out, cell) + shares_[cell] * (value(in, cell) - value(out, cell));
  }
  [[nodiscard]] double& moved(const Face& face) {
    return moved_[face.axis][face.i * (rows_ + 1) + face.j];
  }

  void start(const Settings& settings);
  [[nodiscard]] double changed(int side, int cell, double now) const;
  void take_changes();
  void give_mixture();
  void enter_moved(bool carried);
  void enter_path(int from, int to, double amount);
  [[nodiscard]] double value_leaving(int side, const Face& face, double crossing) const;
  void follow_wall();
  [[nodiscard]] int distance(int side, int cell) const;
  /// Turns a volume of one side's fluid in a cell into the other's, with what it holds.
  void convert(int side, int cell, double amount);
  void swap(int side, int from, int to, double amount);
  /// Calls `body(segment's index, its area, the cell just inside, that just outside, the step
  /// between them)`.
  template <class Body>
  void along_wall(const Body& body) const;

  const Model& model_;
  const Grid& grid_;
  Scalar& scalar_;
  Ledger& ledger_;
  int rows_;
  WallCover cover_;
  std::vector<double> permeabilities_;  ///< m/s, of each segment.
  std::vector<Face> faces_;
  std::vector<std::array<int, 4>> neighbours_;
  std::vector<double> volumes_;  ///< In cells of weight 1, as all volumes here are.

  // In the State.
  std::vector<double>& shares_;
  std::array<std::vector<double>*, 2> values_;
  std::vector<double>& covered_;  ///< The shares that the wall gave, after the last step.
  double& escaped_;

  std::vector<double> covered_before_;
  std::vector<double> due_;  ///< The same, now.
  std::vector<std::array<double, 2>> gained_volumes_;
  std::vector<std::array<double, 2>> gained_amounts_;
  std::array<std::vector<double>, 2> moved_;  ///< Through each face.
};

}  // namespace chyle
