#pragma once

#include <chyle/settings.hpp>

namespace chyle {

/// The setting of a type whose tuned code has a plain twin.
struct Tuning {
  bool tuned = true;

  void declare(Schema& schema) {
    schema.add("tuned", tuned, "False runs the plain version, to check the tuned one.").optional();
  }
};

}  // namespace chyle
