#include "kernel/descriptor.hpp"

#include <elf.h>
#include <fmt/format.h>

#include <array>
#include <chyle/descriptor.hpp>
#include <chyle/errors.hpp>
#include <cstring>
#include <fstream>

namespace chyle {
namespace {

template <class T>
T read_at(std::ifstream& file, std::uint64_t offset) {
  T value{};
  file.seekg(static_cast<std::streamoff>(offset));
  if (!file.read(reinterpret_cast<char*>(&value), sizeof value)) {
    throw InputError("it is cut short, or is no shared library");
  }
  return value;
}

ChyleDescriptor read_descriptor(const std::filesystem::path& library) {
  std::ifstream file(library, std::ios::binary);
  if (!file) {
    throw InputError(fmt::format("it cannot be read ({})", std::strerror(errno)));
  }
  const auto header = read_at<Elf64_Ehdr>(file, 0);
  if (std::memcmp(header.e_ident, ELFMAG, SELFMAG) != 0 || header.e_ident[EI_CLASS] != ELFCLASS64) {
    throw InputError("it is no 64-bit shared library");
  }
  // The table of sections comes last in the file, so a truncated library fails here.
  const auto section = [&](int index) {
    return read_at<Elf64_Shdr>(file, header.e_shoff + index * sizeof(Elf64_Shdr));
  };
  const std::uint64_t names = section(header.e_shstrndx).sh_offset;
  for (int index = header.e_shnum - 1; index > 0; --index) {
    using Name = std::array<char, sizeof CHYLE_DESCRIPTOR_SECTION>;
    if (read_at<Name>(file, names + section(index).sh_name) == Name{CHYLE_DESCRIPTOR_SECTION}) {
      return read_at<ChyleDescriptor>(file, section(index).sh_offset);
    }
  }
  throw InputError("it is no Chyle plugin: it has no descriptor, which CHYLE_PLUGIN writes");
}

}  // namespace

int check_descriptor(const std::filesystem::path& library) {
  const ChyleDescriptor found = read_descriptor(library);
  if (found.abi_version != CHYLE_ABI_VERSION) {
    throw InputError(fmt::format("it was built for ABI version {}, and ours is {}. Rebuild it",
                                 found.abi_version, CHYLE_ABI_VERSION));
  }
  const std::string compiler(found.compiler_abi,
                             strnlen(found.compiler_abi, sizeof found.compiler_abi));
  if (compiler != CHYLE_COMPILER_ABI && compiler != CHYLE_COMPILER_ABI ", 3D") {
    throw InputError(
        fmt::format("it was built for the compiler ABI '{}', and ours is '{}'. Rebuild it",
                    compiler, CHYLE_COMPILER_ABI));
  }
  return compiler == CHYLE_COMPILER_ABI ? 2 : 3;
}

}  // namespace chyle
