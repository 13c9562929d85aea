#include "report/spool.hpp"

#include <fcntl.h>

#include <utility>

namespace chyle {

Spool::Spool(const std::filesystem::path& path) : file_(path, O_RDWR | O_CREAT | O_TRUNC) {
  std::filesystem::remove(path);
}

Spool::Blob Spool::add(std::string_view bytes) {
  file_.write(bytes, size_);
  return {std::exchange(size_, size_ + bytes.size()), bytes.size()};
}

}  // namespace chyle
