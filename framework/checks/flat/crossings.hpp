#pragma once

#include <chyle/bins.hpp>
#include <set>

#include "checks/fibres.hpp"

namespace chyle {

/// Watches for curves that pass through each other, or through themselves.
class Crossings {
public:
  Crossings(Model& model, const std::vector<Fibres>& all);

  void inspect();

private:
  struct Piece {
    Segment segment;
    const Fibres* owner;
    int wall;   ///< Numbered over all structures.
    int index;  ///< Along its wall.
  };

  [[nodiscard]] static std::vector<Piece> pieces_of(const Model& model,
                                                    const std::vector<Fibres>& all);
  [[nodiscard]] bool joined(const Segment& one, const Segment& other);
  void report(const Piece& one, const Piece& other);

  Model& model_;
  std::vector<Piece> pieces_;
  std::vector<Vector> middles_;             ///< In cells.
  std::vector<Vector> halves_;              ///< From each middle to its piece's end.
  std::vector<const Constraint*> holders_;  ///< Of each point, or null.
  std::set<std::pair<const Constraint*, const Constraint*>> overlapping_;  ///< From the start.
  Bins bins_;
};

}  // namespace chyle
