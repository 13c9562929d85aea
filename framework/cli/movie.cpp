#include <fmt/format.h>

#include "cli/console.hpp"

namespace chyle {

int movie_command(const MovieRequest& request) {
  catch_interruptions();
  Console console;
  Progress progress(0);
  const Movie movie = make_movie(request, [&](std::size_t done, std::size_t total) {
    if (progress.due()) {
      progress.show(static_cast<double>(done) / static_cast<double>(total),
                    fmt::format("{} of {} frames", done, total));
    }
    return !console.interrupted();
  });
  progress.erase();
  for (const std::string& doubt : movie.doubts) {
    console.note(doubt);
  }
  fmt::print("{}: {} frame{} of {} x {} pixels, coloured by {}\n", movie.file, movie.frames,
             movie.frames == 1 ? "" : "s", movie.width, movie.height, movie.colours);
  return 0;
}

}  // namespace chyle
