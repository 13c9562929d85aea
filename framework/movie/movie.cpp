#include "movie/movie.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <chyle/characters.hpp>
#include <chyle/errors.hpp>

#include "files/file.hpp"
#include "files/process.hpp"
#include "files/run_summary.hpp"
#include "movie/encoding.hpp"
#include "movie/staging.hpp"

namespace chyle {
namespace {

namespace fs = std::filesystem;

/// Evenly chosen, with the first and the last, so that they take as long at `fps` as all at
/// `asked`.
std::vector<vtk::Entry> thinned(const std::vector<vtk::Entry>& all, int asked, int fps) {
  const std::size_t count = std::max<std::size_t>((all.size() * fps + asked / 2) / asked, 2);
  if (count >= all.size()) {
    return all;
  }
  std::vector<vtk::Entry> chosen;
  for (std::size_t n = 0; n < count; ++n) {
    chosen.push_back(all[(n * (all.size() - 1) + (count - 1) / 2) / (count - 1)]);
  }
  return chosen;
}

/// A folder beside the movie, in which ffmpeg works.
struct Workshop {
  fs::path path;

  explicit Workshop(const fs::path& out)
      : path(fs::absolute(out).parent_path() / fmt::format(".movie-{}", getpid())) {
    make_folder(path);
  }
  Workshop(const Workshop&) = delete;
  Workshop& operator=(const Workshop&) = delete;
  ~Workshop() {
    std::error_code ignored;
    fs::remove_all(path, ignored);
  }
};

/// Where frame `n` goes: "wake.png" gives "wake_00000.png".
fs::path frame_file(const fs::path& out, std::size_t n) {
  return out.parent_path() /
         fmt::format("{}_{:05}{}", out.stem().string(), n, out.extension().string());
}

}  // namespace

Movie make_movie(const MovieRequest& request, const FrameWatcher& watcher) {
  const fs::path out = request.out;
  const std::string extension = lower_case(out.extension().string());
  const bool stills = extension == ".png";
  require_movie_kind(extension);
  Movie movie{.doubts = doubts_about_run(request.folder)};
  if (fs::is_directory(out)) {
    throw InputError(fmt::format("--out names a file, but {} is a folder.", request.out));
  }
  const int fps = extension == ".gif" ? std::min(request.fps, most_gif_fps) : request.fps;
  const std::vector<vtk::Entry> kept = frames_for(request);
  const std::vector<vtk::Entry> frames = thinned(kept, request.fps, fps);
  if (frames.size() < kept.size()) {
    movie.doubts.push_back(fmt::format(
        "A GIF plays at most {} frames a second, so it keeps the pace with {} of the {} frames. An "
        ".mp4 would have them all.",
        fps, frames.size(), kept.size()));
  }
  for (std::size_t n = 0; stills && n < frames.size(); ++n) {
    if (fs::exists(frame_file(out, n))) {
      throw InputError(
          fmt::format("{} exists, and the frames of two movies would mix. Choose another --out.",
                      frame_file(out, n).string()));
    }
  }
  const Staging staging = staging_for(request, frames);
  if (!is_on_path("ffmpeg")) {
    throw std::runtime_error(
        "A movie needs the program ffmpeg, which is not on the PATH. On Debian: sudo apt install "
        "ffmpeg. The run's report.html plays its animation without it.");
  }

  Painter painter(staging);
  const Workshop workshop(out);
  const Encoding encoding = encoding_for(extension, 1.0 * painter.width() * painter.height() * fps);
  if (!encoding.doubt.empty()) {
    movie.doubts.push_back(encoding.doubt);
  }
  Command command = ffmpeg_reading(painter.width(), painter.height(), fps);
  command.insert(command.end(), encoding.flags.begin(), encoding.flags.end());
  std::string draft;
  for (const char letter : workshop.path.string()) {
    draft.append(stills && letter == '%' ? 2 : 1, letter);  // frames are named by a pattern
  }
  command.push_back(draft + (stills ? "/%d" : "/0") + extension);

  const Answer answer = feed(command, [&]() -> std::string_view {
    if (!watcher(movie.frames, frames.size())) {
      throw std::runtime_error("Interrupted, so no movie was written.");
    }
    if (movie.frames == frames.size()) {
      return {};
    }
    return painter.draw(frames[movie.frames++]);
  });
  if (!answer.succeeded) {
    throw std::runtime_error("ffmpeg failed, so no movie was written:\n" + answer.errors);
  }
  const std::size_t files = stills ? frames.size() : 1;
  const auto made = [&](std::size_t n) { return workshop.path / (std::to_string(n) + extension); };
  for (std::size_t n = 0; n < files; ++n) {
    if (!is_whole_movie(made(n))) {
      throw std::runtime_error(
          "ffmpeg left its file unfinished, so no movie was written. Is the disk full?\n" +
          answer.errors);
    }
  }
  for (std::size_t n = 0; n < files; ++n) {
    fs::rename(made(n), stills ? frame_file(out, n) : out);
  }

  movie.file =
      stills ? frame_file(out, 0).string() + (frames.size() > 1 ? " and on" : "") : request.out;
  movie.width = painter.width();
  movie.height = painter.height();
  movie.colours = painter.colours();
  return movie;
}

}  // namespace chyle
