#pragma once

#include <chyle/vectors.hpp>  // brings Eigen's macros and the standard library's, which are read below
#include <cstdint>

/// Rises whenever plugins must be rebuilt.
#define CHYLE_ABI_VERSION 3

// Eigen 5 lays out aligned memory in another way, so neither version can free the other's.
#if EIGEN_MAJOR_VERSION >= 5
#define CHYLE_EIGEN_ABI ", Eigen 5"
#else
#define CHYLE_EIGEN_ABI ""
#endif

#if defined(_LIBCPP_VERSION)
#define CHYLE_COMPILER_ABI "itanium libc++" CHYLE_EIGEN_ABI
#elif defined(_GLIBCXX_DEBUG)
#define CHYLE_COMPILER_ABI "itanium libstdc++ with debug containers" CHYLE_EIGEN_ABI
#elif _GLIBCXX_USE_CXX11_ABI
#define CHYLE_COMPILER_ABI "itanium libstdc++ cxx11" CHYLE_EIGEN_ABI
#else
#define CHYLE_COMPILER_ABI "itanium libstdc++ cxx98" CHYLE_EIGEN_ABI
#endif

#define CHYLE_DESCRIPTOR_SECTION ".chyle_plugin"

/// Plain C with no pointers, in an ELF section of its own: the kernel reads it from the file, and
/// so runs no code of a library that it then refuses. This layout never changes.
// NOLINTBEGIN(modernize-avoid-c-arrays)
struct ChyleDescriptor {
  std::uint32_t abi_version;
  char compiler_abi[60];
  char name[128];
};
// NOLINTEND(modernize-avoid-c-arrays)
