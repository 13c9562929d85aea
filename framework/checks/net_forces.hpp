#pragma once

#include <chyle/model.hpp>

namespace chyle {

/// Watches the laws that call themselves internal, whose forces must sum to zero.
class NetForces {
public:
  explicit NetForces(Model& model);

  /// Looks at the forces that the present positions would feel at `time`.
  void inspect(double time);

private:
  Model& model_;
  std::vector<const Member*> laws_;
  Vectors forces_;
};

}  // namespace chyle
