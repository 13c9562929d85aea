#pragma once

#include <chyle/scalar.hpp>
#include <chyle/sections.hpp>

#include "passes.hpp"

namespace chyle {

/// What the last step moved of a solute, wherever a gauge has asked. The scheme enters each of its
/// parts here, by its own formulas. Amounts are in the solute's unit times m^3. They are no part of
/// the State, so a gauge must take them up in evolve().
class Ledger {
public:
  using Locate = std::function<std::span<const FaceShare>()>;

  /// What passed some faces.
  struct Cut {
    Locate locate;
    std::span<const FaceShare> faces = {};
    double carried = 0;
    double diffused = 0;
  };

  /// What one source gave.
  struct Gift {
    const Source* source;
    Exchange exchange;
    double given = 0;
  };

  /// What the whole box gained, other than through its edges.
  struct Gains {
    double exchanged = 0;
    double by_ports = 0;
    double reacted = 0;  ///< With decay.
  };

  explicit Ledger(const Scalar& scalar) : scalar_(scalar), grid_(scalar.values().grid()) {}

  const Cut& watch(Locate locate) { return cuts_.emplace_back(Cut{std::move(locate)}); }
  const Gift& watch(const Source& source) {
    return gifts_.emplace_back(Gift{&source, Exchange(grid_)});
  }
  const Gains& watch_box() {
    whole_ = true;
    return gains_;
  }

  [[nodiscard]] bool watches_box() const { return whole_; }

  /// Before anything has moved in the step whose middle is `time`.
  void open(double time) {
    for (Cut& cut : cuts_) {
      cut.faces = cut.locate();
      cut.carried = cut.diffused = 0;
    }
    for (Gift& gift : gifts_) {
      gift.exchange.clear();
      gift.source->add_exchange(scalar_, time, gift.exchange);
      gift.given = 0;
    }
    gains_ = {};
  }

  void enter_sweep(const Sweep& sweep, const Field& from) {
    for (Cut& cut : cuts_) {
      double sum = 0;
      for (const FaceShare& face : cut.faces) {
        sum += face.axis == sweep.axis() ? face.share * swept(sweep, from, face.index()) : 0;
      }
      cut.carried += sum * cell_;
    }
  }

  /// `moved(face)` is the amount that passed it, in cells of weight 1.
  template <class Moved>
  void enter_faces(bool carried, const Moved& moved) {
    for (Cut& cut : cuts_) {
      for (const FaceShare& face : cut.faces) {
        (carried ? cut.carried : cut.diffused) += face.share * moved(face) * cell_;
      }
    }
  }

  /// By the present values, whose ghosts must be filled.
  void enter_diffusion(double length) {
    for (Cut& cut : cuts_) {
      cut.diffused += length * diffused_through(cut.faces, scalar_);
    }
  }

  /// By the present values. `all` is that of all sources.
  void enter_exchange(double length, const Exchange& all) {
    for (Gift& gift : gifts_) {
      gift.given += length * rate_of(gift.exchange, scalar_);
    }
    gains_.exchanged += whole_ ? length * rate_of(all, scalar_) : 0;
  }

  /// `amount` is on the grid, in cells of weight 1.
  void enter_port(double amount) { gains_.by_ports += amount * cell_ * grid_.copies(); }

  void enter_reaction(double amount) { gains_.reacted += amount; }

  /// The scalar's total if a gauge needs the box's gains, and else 0.
  [[nodiscard]] double total() const { return whole_ ? scalar_.total() : 0; }

  /// What an exchange gives to the whole box in each second, at the scalar's present values.
  [[nodiscard]] static double rate_of(const Exchange& exchange, const Scalar& scalar) {
    const Grid& grid = scalar.values().grid();
    double sum = 0;
    for (const Exchange::Cell& cell : exchange.cells()) {
      sum += grid.weight_at(Location::centre, cell.index()) *
             (cell.supply - cell.rate * scalar.values()[cell.index()]);
    }
    return sum * grid.cell_size() * grid.depth * grid.copies();
  }

private:
  const Scalar& scalar_;
  Grid grid_;
  double cell_ = grid_.cell_size() * grid_.depth;  ///< m^3, at a weight of 1.
  std::deque<Cut> cuts_;
  std::deque<Gift> gifts_;
  Gains gains_;
  bool whole_ = false;
};

}  // namespace chyle
