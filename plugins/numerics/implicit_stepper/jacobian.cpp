#include "jacobian.hpp"

#include <set>

namespace chyle {

Jacobian::Jacobian(const Member& member, const Model& model)
    : member_(member), law_(member.as<ForceLaw>()), model_(model) {
  if (!law_.add_stiffness({model.state.position, model.state.point_velocity, 0}, blocks_)) {
    choose_colours();
    nudged_ = base_ = forces_ = model.state.position;
  }
}

void Jacobian::choose_colours() {
  const Points& points = model_.points;
  std::vector<std::set<int>> near(points.size());
  for (const std::string& name : points.structures()) {
    const Region& structure = points.regions().at(name);
    const auto join = [&](int a, int b) {
      near[a].insert(b);
      near[b].insert(a);
    };
    for (const int k : structure) {
      join(k, k);
    }
    for (const Segment& segment : structure.segments()) {
      join(segment.from, segment.to);
    }
    for (const Corner& corner : structure.corners()) {
      join(corner.in.from, corner.out.to);
    }
    for (const auto& [a, b, c] : structure.triangles) {
      join(a, b);
      join(b, c);
      join(c, a);
    }
  }

  blocks_.clear();
  colours_.assign(points.size(), -1);
  std::map<std::pair<int, int>, int> indices;
  for (int k = 0; k < points.size(); ++k) {
    std::set<int> taken;
    for (const int neighbour : near[k]) {
      for (const int rival : near[neighbour]) {
        taken.insert(colours_[rival]);
      }
      if (k < points.active()) {
        indices[{k, neighbour}] = static_cast<int>(blocks_.size());
        blocks_.push_back({k, neighbour, Matrix::Zero()});
      }
    }
    for (colours_[k] = 0; taken.contains(colours_[k]);) {
      ++colours_[k];
    }
  }
  for (const Stiffness& block : blocks_) {
    transposes_.push_back(block.by < points.active() ? indices.at({block.by, block.on}) : -1);
  }
}

const std::vector<Stiffness>& Jacobian::at(const Configuration& now) {
  if (estimated()) {
    estimate(now);
  } else {
    blocks_.clear();
    law_.add_stiffness(now, blocks_);
  }
  return blocks_;
}

void Jacobian::estimate(const Configuration& now) {
  const double nudge = 1e-6 * model_.grid.x.spacing;
  base_.setZero();
  law_.add_forces(now, base_);
  for (int colour = std::ranges::max(colours_); colour >= 0; --colour) {
    for (const int axis : axes) {
      nudged_ = now.position;
      for (int k = 0; k < std::ssize(colours_); ++k) {
        nudged_(axis, k) += colours_[k] == colour ? nudge : 0;
      }
      forces_.setZero();
      law_.add_forces({nudged_, now.velocity, now.time}, forces_);
      for (auto& [on, by, block] : blocks_) {
        if (colours_[by] == colour) {
          block.col(axis) = (base_.col(on) - forces_.col(on)) / nudge;
        }
      }
    }
  }
  for (int b = 0; b < std::ssize(blocks_); ++b) {
    if (transposes_[b] >= b) {
      const Matrix mean = (blocks_[b].block + blocks_[transposes_[b]].block.transpose()) / 2;
      blocks_[transposes_[b]].block = mean.transpose();
      blocks_[b].block = mean;
    }
  }
}

}  // namespace chyle
