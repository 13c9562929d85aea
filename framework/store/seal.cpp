#include "store/seal.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <zlib.h>

namespace chyle {
namespace {

std::string seal_for(const File& file) {
  constexpr std::size_t block = 1 << 20;
  const std::uint64_t size = file.size();
  uLong sum = 0;
  for (std::uint64_t offset = seal_bytes; offset < size; offset += block) {
    const std::string bytes = file.read(block, offset);
    sum = crc32_z(sum, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
  }
  std::string seal = fmt::format("Chyle checkpoint: {} bytes, CRC-32 {:08x}\n", size, sum);
  seal.resize(seal_bytes);
  return seal;
}

}  // namespace

void write_seal(const File& file) { file.write(seal_for(file), 0); }

bool seal_holds(const std::filesystem::path& file) {
  const File open(file, O_RDONLY);
  return open.read(seal_bytes, 0) == seal_for(open);
}

}  // namespace chyle
