#include "stiff_points.hpp"

namespace chyle {
namespace {

/// The thread whose columns each active point starts in.
std::vector<int> members_of(const Model& model) {
  std::vector<int> members(model.points.active());
  for (int k = 0; k < std::ssize(members); ++k) {
    const double along = (model.points.start(k).x() - model.grid.x.origin) / model.grid.x.length();
    members[k] =
        static_cast<int>(std::clamp(along * model.team.size(), 0.0, model.team.size() - 1.0));
  }
  return members;
}

}  // namespace

StiffPoints::StiffPoints(Setup& setup, const Algebra& algebra, double softness)
    : algebra_(algebra), stiffness_(setup.model()), resistance_(setup, softness) {
  const auto resisting = resistance_.pattern();
  const auto& stiff = stiffness_.pattern();
  std::vector<std::vector<int>> neighbours(setup.points().active());
  for (const auto* pattern : {&resisting, &stiff}) {
    for (const auto& [row, column] : *pattern) {
      if (row != column) {
        neighbours[row].push_back(column);
        neighbours[column].push_back(row);
      }
    }
  }
  factor_ = BlockCholesky(std::move(neighbours), members_of(setup.model()), setup.team());

  resisting_.assign(factor_.slots(), Block::Zero());
  for (const auto& [row, column] : resisting) {
    to_slots_.push_back(factor_.slot(row, column));
  }
  from_stiffness_.assign(factor_.slots(), -1);
  for (int index = 0; index < std::ssize(stiff); ++index) {
    if (const int slot = factor_.slot(stiff[index].first, stiff[index].second); slot >= 0) {
      from_stiffness_[slot] = index;
    }
  }
}

bool StiffPoints::factorise(double scale, double lag) {
  return factor_.factorise([&](Range slots, Block* blocks) {
    const Block* resisting = resisting_.data();
    const Block* stiff = stiffness_.blocks().data();
    const int* from = from_stiffness_.data();
    for (int slot = slots.begin; slot < slots.end; ++slot) {
      blocks[slot] = from[slot] < 0 ? Block(scale * resisting[slot])
                                    : Block(scale * resisting[slot] + lag * stiff[from[slot]]);
    }
  });
}

void StiffPoints::prepare(const Configuration& now, double lag, double inertia) {
  lag_ = lag;
  resistance_.follow(now.position, inertia, to_slots_, resisting_);
  stiffness_.assemble(now);
  // An estimate may have negative eigenvalues, which conjugate gradients cannot bear.
  for (int power = -7; power <= 1 && stiffness_.estimated(); ++power) {
    stiffness_.raise_diagonal(std::pow(10.0, power));
    if (factorise(1e-9 * resistance_.scale(inertia), lag)) {
      break;
    }
  }
  factorise(resistance_.scale(inertia), lag);
}

}  // namespace chyle
