#include "report/page.hpp"

#include <fmt/format.h>
#include <unistd.h>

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

std::string replaced(std::string_view text, char letter, std::string_view by) {
  std::string result;
  for (const char c : text) {
    result += c == letter ? by : std::string_view(&c, 1);
  }
  return result;
}

std::string blob_elements(const std::vector<std::string>& blobs) {
  namespace base64 = boost::beast::detail::base64;
  std::size_t size = 0;
  for (const auto& blob : blobs) {
    size += base64::encoded_size(blob.size()) + 80;
  }
  std::string text;
  text.reserve(size);
  for (std::size_t i = 0; i < blobs.size(); ++i) {
    text += fmt::format(R"(<script type="application/octet-stream" id="blob-{}">)", i);
    const std::size_t start = text.size();
    text.resize(start + base64::encoded_size(blobs[i].size()));
    base64::encode(&text[start], blobs[i].data(), blobs[i].size());
    text += "</script>\n";
  }
  return text;
}

}  // namespace

void write_page(const Page& page, const std::filesystem::path& file) {
  const std::string title = replaced(replaced(page.title, '&', "&amp;"), '<', "&lt;");
  // In JSON a '<' is always within a string, and could end the element.
  const std::string json = replaced(page.json, '<', "\\u003c");
  write_whole(file,
              {head, "<title>", title, "</title>\n<style>\n", assets::style(), "</style>\n", body,
               json, "</script>\n", blob_elements(page.blobs), "<script>\n", assets::chart_js(),
               "\n</script>\n<script>\n", page.script, "</script>\n</body>\n</html>\n"});
}

void write_whole(const std::filesystem::path& file, const std::vector<std::string_view>& parts) {
  const std::filesystem::path draft = fmt::format("{}.{}.part", file.string(), getpid());
  errno = 0;
  std::ofstream out(draft, std::ios::binary);
  for (const auto part : parts) {
    out.write(part.data(), static_cast<std::streamsize>(part.size()));
  }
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
