#pragma once

#include "config/config.hpp"
#include "kernel/experiment.hpp"

namespace chyle {

/// About how many bytes a whole run's folder takes.
[[nodiscard]] double folder_bytes(const Experiment& experiment);

/// Throws an InputError, which names the key to change, if the rest of a run would not fit on the
/// disk that holds `folder`. The folder need not exist yet.
void require_disk_space(const Config& config, const Experiment& experiment,
                        const std::filesystem::path& folder);

}  // namespace chyle
