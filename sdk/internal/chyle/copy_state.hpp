#pragma once

#include <chyle/model.hpp>

namespace CHYLE_SPACE {

/// `to.restore(model.state)` by the model's threads, so that each one's share stays in its cache.
void copy_state(Model& model, State& to);

}  // namespace CHYLE_SPACE
