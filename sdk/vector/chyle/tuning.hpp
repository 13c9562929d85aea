#pragma once

#include <chyle/settings.hpp>

namespace CHYLE_SPACE {

/// The setting of a type whose tuned code has a plain twin.
struct Tuning {
  bool tuned = true;

  void declare(Schema& schema) {
    schema.add("tuned", tuned, "False runs the plain version, to check the tuned one.").optional();
  }
};

}  // namespace CHYLE_SPACE
