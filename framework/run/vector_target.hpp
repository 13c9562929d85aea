#pragma once

#include <string>

namespace chyle {

/// The vector code that plugins will use: the processor's best, unless CHYLE_VECTOR_TARGET names
/// another, such as AVX2.
std::string choose_vector_target();

}  // namespace chyle
