#include "movie/encoding.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include <chyle/errors.hpp>
#include <utility>

#include "files/file.hpp"

namespace chyle {
namespace {

/// Some builds list an encoder whose library is only a stub, so this tries it on a frame.
bool can_encode(const std::string& encoder) {
  constexpr std::size_t side = 64;
  Command command = ffmpeg_reading(side, side, 20);
  command.insert(command.end(), {"-pix_fmt", "yuv420p", "-c:v", encoder, "-f", "null", "-"});
  const std::string black(4 * side * side, '\0');
  std::string_view left = black;
  return feed(command, [&] { return std::exchange(left, {}); }).succeeded;
}

std::uint64_t big_endian(std::string_view bytes) {
  std::uint64_t number = 0;
  for (const unsigned char byte : bytes) {
    number = number << 8 | byte;
  }
  return number;
}

/// An MP4 is a row of boxes, each of which starts with its size and its name. "moov" is the index.
bool boxes_fill(const File& file) {
  bool indexed = false;
  std::uint64_t at = 0;
  while (at + 8 <= file.size()) {
    const std::string head = file.read(16, at);
    const std::uint64_t usual = big_endian(head.substr(0, 4));
    const std::uint64_t size = usual == 1 ? big_endian(head.substr(8)) : usual;
    if (size < 8 || size > file.size() - at) {
      return false;
    }
    indexed = indexed || head.substr(4, 4) == "moov";
    at += size;
  }
  return indexed && at == file.size();
}

}  // namespace

void require_movie_kind(const std::string& extension) {
  if (extension != ".mp4" && extension != ".gif" && extension != ".png") {
    throw InputError("--out must end in .mp4 or .gif, or in .png for numbered frames.");
  }
}

Command ffmpeg_reading(int width, int height, int fps) {
  Command command{"ffmpeg", "-loglevel", "error", "-xerror", "-f", "rawvideo", "-pix_fmt", "bgr0"};
  command.insert(command.end(), {"-video_size", fmt::format("{}x{}", width, height)});
  command.insert(command.end(), {"-framerate", std::to_string(fps), "-i", "-"});
  return command;
}

Encoding encoding_for(const std::string& extension, double pixels_per_second) {
  if (extension == ".gif") {  // one palette for all frames would have them all held in memory
    return {{"-vf",
             "split[a][b];[a]palettegen=stats_mode=single[p];[b][p]paletteuse=new=1:dither=none"}};
  }
  if (extension == ".png") {
    return {{"-pix_fmt", "rgb24", "-start_number", "0"}};
  }
  // As players and slides expect it
  Encoding encoding{{"-vf", "scale=out_color_matrix=bt709,format=yuv420p", "-colorspace", "bt709",
                     "-movflags", "+faststart", "-c:v"}};
  Command& flags = encoding.flags;
  if (can_encode("libx264")) {
    flags.insert(flags.end(), {"libx264", "-crf", "18"});
  } else if (can_encode("libopenh264")) {
    constexpr double bits_per_pixel = 0.3;
    flags.insert(flags.end(), {"libopenh264", "-b:v",
                               fmt::format("{:.0f}", bits_per_pixel * pixels_per_second)});
  } else {
    flags.insert(flags.end(), {"mpeg4", "-q:v", "2"});
    encoding.doubt =
        "This ffmpeg cannot write H.264: it has neither libx264 nor libopenh264. So the movie is "
        "MPEG-4 Part 2, which VLC plays but browsers do not. Use another ffmpeg, or make a .gif.";
  }
  return encoding;
}

bool is_whole_movie(const std::filesystem::path& file) {
  if (!exists(file)) {
    return false;
  }
  const File movie(file, O_RDONLY);
  movie.sync();  // a network file system may only now find itself full
  if (file.extension() == ".mp4") {
    return boxes_fill(movie);
  }
  using namespace std::string_view_literals;
  const std::string_view ending = file.extension() == ".gif" ? "\0;"sv : "IEND\xae\x42\x60\x82"sv;
  return movie.size() > ending.size() &&
         movie.read(ending.size(), movie.size() - ending.size()) == ending;
}

}  // namespace chyle
