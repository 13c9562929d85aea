#pragma once

#include <chyle/team.hpp>
#include <chyle/vectors.hpp>
#include <vector>

namespace chyle {

using Sums = Eigen::Vector2d;

/// Sums over a team's shares of a range, always in the same order.
class SharedSums {
public:
  explicit SharedSums(Team& team) : team_(team), parts_(team.size()) {}

  /// The sum of `body(share)`, which is a number.
  template <class Body>
  double operator()(int count, const Body& body) {
    return pair(count, [&](Range share) { return Sums(body(share), 0); })[0];
  }

  /// The same for two numbers at once.
  template <class Body>
  Sums pair(int count, const Body& body) {
    return of_members([&](int member) { return body(team_.share(count, member)); });
  }

  /// The sum of `body(member)`, which is two numbers.
  template <class Body>
  Sums of_members(const Body& body) {
    team_.run([&](int member) { parts_[member].sum = body(member); });
    Sums total = Sums::Zero();
    for (const Part& part : parts_) {
      total += part.sum;
    }
    return total;
  }

  /// The largest of the parts of the last sum.
  [[nodiscard]] Sums largest_parts() const {
    Sums largest = parts_.front().sum;
    for (const Part& part : parts_) {
      largest = largest.cwiseMax(part.sum);
    }
    return largest;
  }

private:
  struct alignas(64) Part {
    Sums sum;
  };

  Team& team_;
  std::vector<Part> parts_;
};

}  // namespace chyle
