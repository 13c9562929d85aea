#include "stiff_points.hpp"

namespace chyle {

namespace {

// N = depth (inertial * inertia h^2 + viscous * viscosity) (1 - second h^2 D^2 + fourth h^4 D^4) ds
// / h, with D the derivative along a curve. These change the number of iterations and not the
// answer.
constexpr double inertial = 2;
constexpr double viscous = 11;
constexpr double second = 0.5;
constexpr double fourth = 3.5;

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

StiffPoints::StiffPoints(Model& model, const Algebra& algebra)
    : model_(model),
      algebra_(algebra),
      points_(model.points),
      first_on_midline_(model.grid.mirrored ? points_.images() : points_.size()) {
  const Configuration start{model.state.position, model.state.point_velocity, 0};
  const std::vector<Stiffness> shape = resistance_shape();
  std::vector<std::set<int>> neighbours(points_.active());
  const auto couple = [&](const std::vector<Stiffness>& entries) {
    for (const Stiffness& entry : entries) {
      if (entry.on < points_.active() && entry.on != original(entry.by)) {
        neighbours[entry.on].insert(original(entry.by));
        neighbours[original(entry.by)].insert(entry.on);
      }
    }
  };
  couple(shape);
  std::vector<Jacobian> jacobians;
  for (const Member* law : model.all(Kind::force)) {
    couple(jacobians.emplace_back(law->as<ForceLaw>(), model).at(start));
  }
  factor_ = BlockCholesky(std::move(neighbours), members_of(model), model.team);
  constant_ = stiffness_ = shape_ = factor_.zeros();

  for (Jacobian& jacobian : jacobians) {
    const std::vector<Stiffness>& entries = jacobian.at(start);
    if (jacobian.constant()) {
      add(entries, destinations(entries), constant_);
    } else if (!entries.empty()) {
      laws_.push_back({jacobian, destinations(entries)});
    }
  }

  arrange_resistance(shape);
}

void StiffPoints::arrange_resistance(const std::vector<Stiffness>& shape) {
  add(shape, destinations(shape), shape_);
  bands_.setZero(2L * points_.active(), 5);
  for (const Stiffness& entry : shape) {
    if (entry.on >= points_.active()) {
      continue;
    }
    const Vector weight = folded(entry).diagonal();
    if (const int offset = original(entry.by) - entry.on; std::abs(offset) <= 2) {
      bands_.col(offset + 2).segment<2>(2L * entry.on) += weight;
    } else {
      outliers_.push_back({weight, entry.on, original(entry.by)});
    }
  }
  for (int k = 0; k < points_.active(); ++k) {
    diagonal_.push_back(factor_.slot(k, k));
    if (k >= first_on_midline_) {
      shape_[diagonal_.back()](1, 1) =
          shape_[diagonal_.back()](0, 0);  // its row is empty otherwise
    }
  }
}

/// A kernel passes little of a wave along a curve that is under four cells long, so the fluid
/// hardly yields to it. A fourth difference mimics that, and has the band of a bending law.
std::vector<Stiffness> StiffPoints::resistance_shape() const {
  const double cell = std::sqrt(model_.grid.cell_area());
  std::vector<Stiffness> shape;
  const auto add_square = [&](double weight, const std::vector<int>& at,
                              const std::vector<double>& stencil) {
    for (std::size_t a = 0; a < at.size(); ++a) {
      for (std::size_t b = 0; b < at.size(); ++b) {
        shape.push_back({at[a], at[b], weight * stencil[a] * stencil[b] * Block::Identity()});
      }
    }
  };
  // Points further apart than a kernel is wide each have the fluid to themselves.
  const auto span = [&](double length) { return length > 0 ? std::min(length / cell, 2.0) : 0.5; };
  for (int k = 0; k < points_.size(); ++k) {
    add_square(span(points_.length(k)), {k}, {1});
  }
  for (const std::string& name : points_.structures()) {
    const Region& structure = points_.regions().at(name);
    for (const Segment& segment : structure.segments()) {
      add_square(second / span(segment.spacing), {segment.from, segment.to}, {-1, 1});
    }
    for (const auto& [in, out] : structure.corners()) {
      add_square(fourth * std::pow(span(in.spacing), -3), {in.from, in.to, out.to}, {1, -2, 1});
    }
  }
  return shape;
}

Block StiffPoints::folded(const Stiffness& entry) const {
  Block block = entry.block;
  if (entry.by >= first_on_midline_) {
    block.col(1) *= entry.by >= points_.active() ? -1 : 0;
  }
  if (entry.on >= first_on_midline_) {
    block.row(0) *= 0.5;
    block.row(1) *= 0;
  }
  return block;
}

std::vector<StiffPoints::Destination> StiffPoints::destinations(
    const std::vector<Stiffness>& entries) const {
  std::vector<Destination> all;
  all.reserve(entries.size());
  for (const Stiffness& entry : entries) {
    all.push_back({entry.on < points_.active() ? factor_.slot(entry.on, original(entry.by)) : -1,
                   std::max(entry.on, entry.by) >= first_on_midline_});
  }
  return all;
}

void StiffPoints::add(const std::vector<Stiffness>& entries, const std::vector<Destination>& to,
                      std::vector<Block>& matrix) const {
  if (entries.size() != to.size()) {
    throw std::logic_error("A force law's add_stiffness() must list the same blocks each time.");
  }
  Block* blocks = matrix.data();
  const Destination* destination = to.data();
  for (const Stiffness& entry : entries) {
    const auto [slot, is_folded] = *destination++;
    if (slot >= 0 && is_folded) {
      blocks[slot] += folded(entry);
    } else if (slot >= 0) {
      blocks[slot] += entry.block;
    }
  }
}

/// An estimate may have negative eigenvalues, which conjugate gradients cannot bear.
void StiffPoints::make_definite() {
  double largest = 0;
  for (const int slot : diagonal_) {
    largest = std::max(largest, stiffness_[slot].cwiseAbs().maxCoeff());
  }
  for (int power = -7; power <= 1 && largest > 0; ++power) {
    for (const int slot : diagonal_) {
      stiffness_[slot].diagonal().array() += std::pow(10.0, power) * largest;
    }
    if (factor_.factorise(0, shape_, 1, stiffness_)) {
      return;
    }
  }
}

void StiffPoints::prepare(const Configuration& now, double lag, double inertia) {
  stiffness_ = constant_;
  bool estimated = false;
  for (Law& law : laws_) {
    add(law.jacobian.at(now), law.destinations, stiffness_);
    estimated = estimated || law.jacobian.estimated();
  }
  if (estimated) {
    make_definite();
  }
  const Grid& grid = model_.grid;
  scale_ = grid.depth * (inertial * inertia * grid.cell_area() + viscous * model_.fluid.viscosity);
  factor_.factorise(scale_, shape_, lag, stiffness_);
}

void StiffPoints::resist(Range range, const Pairs& velocity, Pairs& force) const {
  algebra_.multiply_bands({2 * range.begin, 2 * range.end}, scale_, bands_.data(), bands_.rows(),
                          velocity.data()->data(), force.data()->data());
  for (const auto& [weight, on, by] : outliers_) {
    if (on >= range.begin && on < range.end) {
      force.data()[on] += scale_ * weight.cwiseProduct(velocity.data()[by]);
    }
  }
}

}  // namespace chyle
