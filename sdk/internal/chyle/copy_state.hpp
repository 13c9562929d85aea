#pragma once

#include <chyle/model.hpp>

namespace chyle {

/// `to.restore(model.state)` by the model's threads, so that each one's share stays in its cache.
void copy_state(Model& model, State& to);

}  // namespace chyle
