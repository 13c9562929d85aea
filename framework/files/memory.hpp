#pragma once

namespace chyle {

/// Throws an InputError if a run that needs this many bytes cannot fit: in the machine's memory,
/// its container's, or the process's own limit.
void require_memory(double bytes);

}  // namespace chyle
