#include "stiffness_matrix.hpp"

namespace chyle {

StiffnessMatrix::StiffnessMatrix(Model& model)
    : team_(model.team), active_(model.points.active()), folding_(model.points) {
  const Configuration start{model.state.position, model.state.point_velocity, 0};
  for (const Member* law : model.all(Kind::force)) {
    for (const Stiffness& entry : jacobians_.emplace_back(*law, model).at(start)) {
      if (entry.on < active_) {
        pattern_.push_back(place_of(entry));
      }
    }
  }
  for (int k = 0; k < active_; ++k) {
    pattern_.emplace_back(k, k);
  }
  std::ranges::sort(pattern_);
  pattern_.erase(std::unique(pattern_.begin(), pattern_.end()), pattern_.end());
  for (const auto& [row, column] : pattern_) {
    columns_.push_back(column);
  }
  for (int k = 0; k <= active_; ++k) {
    starts_.push_back(index_of({k, 0}));
  }

  constant_.assign(pattern_.size(), Block::Zero());
  for (std::size_t n = 0; n < jacobians_.size(); ++n) {
    Jacobian& jacobian = jacobians_[n];
    const std::vector<Stiffness>& entries = jacobian.at(start);
    std::vector<int> destinations;
    destinations.reserve(entries.size());
    for (const Stiffness& entry : entries) {
      destinations.push_back(entry.on < active_ ? index_of(place_of(entry)) : -1);
    }
    if (jacobian.constant()) {
      add(entries, destinations, {0, starts_.back()}, constant_);
    } else if (!entries.empty()) {
      laws_.push_back({n, destinations});
    }
  }
  blocks_ = constant_;
}

std::pair<int, int> StiffnessMatrix::place_of(const Stiffness& entry) const {
  return {entry.on, folding_[entry.by].original};
}

int StiffnessMatrix::index_of(std::pair<int, int> place) const {
  return static_cast<int>(std::ranges::lower_bound(pattern_, place) - pattern_.begin());
}

void StiffnessMatrix::add(const std::vector<Stiffness>& entries,
                          const std::vector<int>& destinations, Range range,
                          std::vector<Block>& matrix) const {
  Block* blocks = matrix.data();
  const int* destination = destinations.data();
  const int plain = folding_.plain();
  for (const auto& [on, by, block] : entries) {
    const int index = *destination++;
    if (index < range.begin || index >= range.end) {
      continue;
    }
    if (std::max(on, by) < plain) {
      blocks[index] += block;
    } else {
      const Vector rows = folding_.share(on);
      const Vector columns = folding_[by].signs;
      blocks[index] += rows.asDiagonal() * block * columns.asDiagonal();
    }
  }
}

void StiffnessMatrix::assemble(const Configuration& now) {
  for (Law& law : laws_) {
    if (Jacobian& jacobian = jacobians_[law.jacobian];
        jacobian.at(now).size() != law.destinations.size()) {
      throw std::logic_error("The stiffness of " + jacobian.member().key +
                             " must list the same blocks each time.");
    }
  }
  team_.split(active_, [&](Range rows) {
    const Range range{starts_[rows.begin], starts_[rows.end]};
    std::copy(constant_.begin() + range.begin, constant_.begin() + range.end,
              blocks_.begin() + range.begin);
    for (const Law& law : laws_) {
      add(jacobians_[law.jacobian].blocks(), law.destinations, range, blocks_);
    }
  });
}

bool StiffnessMatrix::estimated() const {
  return std::ranges::any_of(laws_,
                             [&](const Law& law) { return jacobians_[law.jacobian].estimated(); });
}

void StiffnessMatrix::raise_diagonal(double share) {
  double largest = 0;
  for (const Block& block : blocks_) {
    largest = std::max(largest, block.cwiseAbs().maxCoeff());
  }
  for (std::size_t index = 0; index < blocks_.size(); ++index) {
    if (const auto [row, column] = pattern_[index]; row == column) {
      blocks_[index].diagonal() += share * largest * folding_[row].signs;
    }
  }
}

}  // namespace chyle
