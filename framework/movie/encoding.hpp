#pragma once

#include <filesystem>
#include <string>

#include "files/process.hpp"

/// What differs between the kinds of movie, each known by its extension in lower case.
namespace chyle {

/// A GIF counts in hundredths of a second, and browsers show a frame of under two for ten.
constexpr int most_gif_fps = 50;

/// Throws an InputError if it is no kind of movie.
void require_movie_kind(const std::string& extension);

/// ffmpeg, reading frames of the Painter's from its standard input.
[[nodiscard]] Command ffmpeg_reading(int width, int height, int fps);

struct Encoding {
  Command flags;      ///< What ffmpeg is told of the output, before its name.
  std::string doubt;  ///< Why it may not play; empty if it will.
};

/// The best that this ffmpeg can do, which for MP4 takes a trial.
[[nodiscard]] Encoding encoding_for(const std::string& extension, double pixels_per_second);

/// Syncs a file that ffmpeg wrote, and says whether it ends as its format must. On a full disk
/// ffmpeg may leave half a file, and still exit with 0.
[[nodiscard]] bool is_whole_movie(const std::filesystem::path& file);

}  // namespace chyle
