#pragma once

#include <utility>

#include "advection.hpp"
#include "diffusion.hpp"
#include "reactions.hpp"

namespace chyle {

/// A step is split as Strang's is: half of the reactions, half of the diffusion, the advection, and
/// the other two halves.
class Solute final : public Scalar {
public:
  struct Settings : Scalar::Settings {
    double decay = 0;
    Deferred reaction;
    Compartments::Settings holding;
    bool tuned = true;

    void declare(Schema& schema) {
      Scalar::Settings::declare(schema);
      schema.add("decay", decay, "1/s", "The rate at which it is lost by itself.")
          .at_least(0)
          .optional();
      schema
          .add("reaction", reaction, "its unit per second",
               "How fast it is made, of the scalars by their names, of the place, and of t.")
          .relation()
          .optional();
      if constexpr (dimensions == 2) {
        holding.declare(schema);
      }
      schema.add("tuned", tuned, "False takes the plain loops, to check the fast ones.").optional();
    }
  };

  Solute(const Settings& settings, Setup& setup)
      : Scalar(settings, setup),
        model_(setup.model()),
        key_(setup.key()),
        loss_(settings.decay),
        decay_(settings.decay),
        reaction_(settings.reaction),
        steps_(setup.keep("brief_steps", std::vector<std::uint64_t>(1))),
        passes_(settings.tuned && setup.grid().shape().back() >= 8 ? tuned_passes()
                                                                   : plain_passes()),
        advection_(setup, *this, passes_, spare_, ledger_),
        diffusion_(setup, *this, !setup.has("wall"), passes_, spare_, ledger_) {
    if constexpr (dimensions == 2) {
      if (setup.has("wall")) {
        compartments_ = Compartments::of(settings.holding, setup, *this, ledger_);
        return;
      }
      for (const char* setting : {"permeability", "outside"}) {
        if (setup.has(setting)) {
          setup.reject(setting, "needs the `wall` that holds the solute.");
        }
      }
      Compartments::warn_if_missing(setup, *this);
    }
  }

  void connect() override {
    advection_.find_openings();
    sources_ = model_.all(Kind::source);
    for (Scalar* scalar : model_.scalars) {
      if (auto* solute = dynamic_cast<Solute*>(scalar)) {
        solutes_.push_back(solute);
      }
    }
    reactions_ = first() ? std::make_shared<Reactions>(model_) : solutes_.front()->reactions_;
    if (reaction_.given()) {
      // Decay joins the reaction, so that the two balance exactly however fast they are.
      reactions_->add(*this, local_relation(model_, reaction_, product_of(unit(), "1/s")),
                      std::exchange(decay_, 0));
    }
  }

  void advance(const Step& step) override {
    const double half = step.length / 2;
    if (first()) {
      // Sources read all solutes as the step found them, whatever their order.
      for (Solute* solute : solutes_) {
        solute->gather_exchange(step.time + half);
      }
      react(step.time, half);
    }
    if (compartments_) {
      diffuse_within_wall(half);
      compartments_->find_wall();
      advection_.advance(step, compartments_.get());
      compartments_->seep(step.length);
      diffuse_within_wall(half);
    } else {
      // Brief steps diffuse before and after by turns, which is as accurate for half the passes.
      const double before = !diffusion_.is_brief(step.length, decay_) ? half
                            : steps_[0]++ % 2 == 0                    ? step.length
                                                                      : 0;
      diffusion_.advance(before, decay_, exchange_);
      advection_.advance(step, nullptr);
      diffusion_.advance(step.length - before, decay_, exchange_);
    }
    if (this == solutes_.back()) {
      react(step.time + half, half);
    }
  }

  /// Reactions and diffusion take turns, so a step must be short beside one or the other: beside
  /// the reactions' own time, or beside that in which diffusion crosses a cell.
  [[nodiscard]] double step_limit() const override {
    if (!first()) {
      return INFINITY;
    }
    double cell = INFINITY;
    for (const Solute* solute : solutes_) {
      cell = std::min(cell, solute->reaction_.given() ? solute->diffusion_.widest() / 4 : INFINITY);
    }
    if (std::isinf(cell)) {
      return INFINITY;
    }
    // What only decays soon reaches a balance. It may not hold a long run to its own time for ever.
    const auto [fastest, lasting] = reactions_->pace();
    return std::max(cell,
                    std::min(0.1 / lasting, std::max(0.1 / fastest, model_.state.time / 1000)));
  }

  /// s: in which diffusion or decay may change a cell's value.
  [[nodiscard]] double own_time() const { return std::min(6 * diffusion_.widest(), 1 / loss_); }

  [[nodiscard]] Ledger& ledger() { return ledger_; }

  /// Null without a wall.
  [[nodiscard]] const Compartments* compartments() const { return compartments_.get(); }

private:
  void diffuse_within_wall(double length) {
    const double parts = std::max(std::ceil(length / diffusion_.widest()), 1.0);
    if (parts > 1e5) {
      throw std::runtime_error(
          fmt::format("With a wall, {} diffuses in explicit parts, and a step of {:.2g} s needs "
                      "{:.2g} of them. "
                      "Set a shorter time.max_step.",
                      key_, 2 * length, 2 * parts));
    }
    for (int part = 0; part < parts; ++part) {
      compartments_->diffuse(length / parts);
      diffusion_.advance(length / parts, decay_, exchange_);
    }
  }

  [[nodiscard]] double reacting_total() const { return reaction_.given() ? ledger_.total() : 0; }

  [[nodiscard]] bool first() const { return !solutes_.empty() && this == solutes_.front(); }

  void gather_exchange(double time) {
    exchange_.clear();
    for (const Member* source : sources_) {
      source->as<Source>().add_exchange(*this, time, exchange_);
    }
    ledger_.open(time);
  }

  void react(double time, double length) {
    for (Solute* solute : solutes_) {
      solute->unreacted_ = solute->amount_where_fed();
      solute->total_before_ = solute->reacting_total();
    }
    reactions_->advance(time, length);
    for (Solute* solute : solutes_) {
      solute->ledger_.enter_reaction(solute->reacting_total() - solute->total_before_);
      // What is fed between two halves is mostly gone before it is seen.
      if (solute->amount_where_fed() < 0.6 * solute->unreacted_ &&
          !model_.state.has_warned("fast_reaction", solute->key_)) {
        model_.state.warn(
            {"fast_reaction", solute->key_,
             fmt::format("Where {} is fed, its reaction takes most of it within one step of {:.2g} "
                         "s. Its values there depend on the step.",
                         solute->name(), 2 * length),
             "Set a shorter time.max_step. A plain loss needs no reaction: `decay` alone is right "
             "at any step."});
      }
    }
  }

  /// A sum of a reacting solute's sizes, over the cells that a source or an edge supplies.
  [[nodiscard]] double amount_where_fed() const {
    if (!reaction_.given()) {
      return 0;
    }
    double sum = 0;
    for (const Exchange::Cell& cell : exchange_.cells()) {
      sum += cell.supply != 0 ? std::abs(values()[cell.index()]) : 0;
    }
    for (const BoxSide side : box_sides) {
      const Boundary& edge = boundary(side);
      for (int k = 0; k < std::ssize(edge.values); ++k) {
        sum += edge.values[k] != 0 || edge.inflow[k] != 0 ? std::abs(values()(side, 0, k)) : 0;
      }
    }
    return sum;
  }

  Model& model_;
  std::string key_;
  double loss_;   ///< 1/s: the setting `decay`.
  double decay_;  ///< The same, unless the reaction has taken it over.
  Deferred reaction_;
  std::vector<std::uint64_t>& steps_;
  Passes passes_;
  Field spare_ = values();
  Exchange exchange_{model_.grid};
  Ledger ledger_{*this};
  Advection advection_;
  Diffusion diffusion_;
  std::unique_ptr<Compartments> compartments_;
  std::vector<Member*> sources_;
  std::vector<Solute*> solutes_;
  std::shared_ptr<Reactions> reactions_;
  double unreacted_ = 0;
  double total_before_ = 0;
};

/// Null for a scalar of another type.
[[nodiscard]] inline Solute* as_solute(const Model& model, const Scalar& scalar) {
  return dynamic_cast<Solute*>(*std::ranges::find(model.scalars, &scalar));
}

}  // namespace chyle
