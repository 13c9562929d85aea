#include "report/page.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <boost/algorithm/string/replace.hpp>
#include <boost/beast/core/detail/base64.hpp>
#include <cerrno>
#include <fstream>
#include <system_error>

#include "report/assets.hpp"

namespace chyle {
namespace {

// The policy makes the browser refuse any request, whatever text the page holds.
constexpr std::string_view head = R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="generator" content="Chyle">
<meta http-equiv="Content-Security-Policy"
      content="default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
)";

constexpr std::string_view body = R"(</head>
<body>
<noscript>This report needs JavaScript.</noscript>
<script type="application/json" id="data">)";

void write_blobs(const Page& page, std::ostream& out) {
  namespace base64 = boost::beast::detail::base64;
  std::string text;
  for (std::size_t i = 0; page.spool && i < page.blobs.size(); ++i) {
    const std::string bytes = page.spool->read(page.blobs[i]);
    text.resize(base64::encoded_size(bytes.size()));
    base64::encode(text.data(), bytes.data(), bytes.size());
    out << R"(<script type="application/octet-stream" id="blob-)" << i << "\">" << text
        << "</script>\n";
  }
}

void write_html(const Page& page, std::ostream& out) {
  using boost::replace_all_copy;
  const std::string title =
      replace_all_copy(replace_all_copy(page.title, "&", "&amp;"), "<", "&lt;");
  out << head << "<title>" << title << "</title>\n<style>\n" << assets::style() << "</style>\n";
  // In JSON a '<' is always within a string, and could end the element.
  out << body << replace_all_copy(page.json, "<", "\\u003c") << "</script>\n";
  write_blobs(page, out);
  out << "<script>\n" << assets::chart_js() << "\n</script>\n";
  if (page.in_3d) {
    out << "<script>\n// three.js, under the MIT licence: threejs.org/license\n"
        << assets::three_js() << "\n</script>\n";
  }
  out << "<script>\n" << page.script << "</script>\n</body>\n</html>\n";
}

}  // namespace

std::filesystem::path draft_of_page(const std::filesystem::path& file) {
  return fmt::format("{}.{}.part", file.string(), getpid());
}

void write_page(const Page& page, const std::filesystem::path& file) {
  const std::filesystem::path draft = draft_of_page(file);
  errno = 0;
  std::ofstream out(draft, std::ios::binary);
  write_html(page, out);
  out.close();
  std::error_code error(errno == 0 ? EIO : errno, std::generic_category());
  if (out) {
    std::filesystem::rename(draft, file, error);
  }
  if (error) {
    std::error_code ignored;
    std::filesystem::remove(draft, ignored);
    throw std::runtime_error(fmt::format("Cannot write {}: {}.", file.string(), error.message()));
  }
}

}  // namespace chyle
