#include "report/spool.hpp"

#include <fcntl.h>

#include <utility>

#include "report/page.hpp"

namespace chyle {

Spool::Spool(const std::filesystem::path& page)
    : file_(draft_of_page(page), O_RDWR | O_CREAT | O_TRUNC) {
  std::filesystem::remove(draft_of_page(page));
}

Spool::Blob Spool::add(std::string_view bytes) {
  file_.write(bytes, size_);
  return {std::exchange(size_, size_ + bytes.size()), bytes.size()};
}

}  // namespace chyle
