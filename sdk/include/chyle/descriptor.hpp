#pragma once

#include <cstddef>  // defines the standard library's macros, which are read below
#include <cstdint>

/// Rises whenever plugins must be rebuilt.
#define CHYLE_ABI_VERSION 3

#if defined(_LIBCPP_VERSION)
#define CHYLE_COMPILER_ABI "itanium libc++"
#elif defined(_GLIBCXX_DEBUG)
#define CHYLE_COMPILER_ABI "itanium libstdc++ with debug containers"
#elif _GLIBCXX_USE_CXX11_ABI
#define CHYLE_COMPILER_ABI "itanium libstdc++ cxx11"
#else
#define CHYLE_COMPILER_ABI "itanium libstdc++ cxx98"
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
