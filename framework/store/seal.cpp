#include "store/seal.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <zlib.h>

#include <algorithm>

#include "files/file.hpp"

namespace chyle {
namespace {

uLong add_to_sum(uLong sum, std::span<const char> bytes) {
  return crc32_z(sum, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
}

std::string seal_for(std::uint64_t size, uLong sum) {
  std::string seal = fmt::format("Chyle checkpoint: {} bytes, CRC-32 {:08x}\n", size, sum);
  seal.resize(seal_bytes);
  return seal;
}

}  // namespace

void write_seal(std::span<char> image) {
  std::ranges::copy(seal_for(image.size(), add_to_sum(0, image.subspan(seal_bytes))),
                    image.begin());
}

bool seal_holds(const std::filesystem::path& file) {
  constexpr std::size_t block = 1 << 20;
  const File open(file, O_RDONLY);
  const std::uint64_t size = open.size();
  uLong sum = 0;
  for (std::uint64_t offset = seal_bytes; offset < size; offset += block) {
    sum = add_to_sum(sum, open.read(block, offset));
  }
  return open.read(seal_bytes, 0) == seal_for(size, sum);
}

}  // namespace chyle
