#include "run/vector_target.hpp"

#include <fmt/format.h>
#include <hwy/targets.h>

#include <chyle/errors.hpp>

namespace chyle {

std::string choose_vector_target() {
  static const std::string chosen = [] {
    const char* wanted = std::getenv("CHYLE_VECTOR_TARGET");
    const std::vector<std::pair<std::string, std::int64_t>> targets{
        {"AVX512", HWY_AVX3},
        {"AVX2", HWY_AVX2},
        {HWY_ARCH_ARM_A64 ? "NEON" : "baseline", HWY_STATIC_TARGET}};
    std::vector<std::string> usable;
    for (const auto& [name, bit] : targets) {
      if ((hwy::SupportedTargets() & bit) == 0) {
        continue;
      }
      if (wanted == nullptr || name == wanted) {
        hwy::DisableTargets(bit - 1);  // better targets have lower bits
        return name;
      }
      usable.push_back(name);
    }
    throw InputError(fmt::format("CHYLE_VECTOR_TARGET cannot be '{}' on this processor.{}", wanted,
                                 suggestion(wanted, usable)));
  }();
  return chosen;
}

}  // namespace chyle
