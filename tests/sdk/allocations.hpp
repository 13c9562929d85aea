#pragma once

#include <optional>

/// How often this program has called malloc and its kin. Nothing under a sanitizer, which has its
/// own allocator.
[[nodiscard]] std::optional<long> allocations();
