#pragma once

#include "study/study.hpp"

/// The tables of a study file that ask for more than runs. Every fault is an InputError.
namespace chyle {

[[nodiscard]] SlurmRequest read_slurm(const SettingsTree& table);
[[nodiscard]] FitRequest read_fit(const SettingsTree& table);

}  // namespace chyle
