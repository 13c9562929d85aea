#pragma once

#include <functional>
#include <string>
#include <vector>

namespace chyle {

/// Quantities are as they were typed, and an empty text leaves the choice to us.
struct MovieRequest {
  std::string folder;
  std::string out;  ///< Its extension chooses MP4, GIF or PNG frames.
  std::string diagnostic;
  std::string slice;
  std::string field = "speed";
  std::string range;  ///< "LOW,HIGH"
  std::string view;   ///< "X0,X1,Y0,Y1"
  std::string side;   ///< "TURN,TILT". With it, a 3D run is shown shaded, and these three count.
  std::string cut;
  std::string surfaces;
  bool see_through = false;
  std::string from;
  std::string to;
  int fps = 20;
  int width = 0;
  bool arrows = false;
};

/// What was made.
struct Movie {
  std::string file;  ///< For frames, the first.
  std::size_t frames = 0;
  int width = 0;
  int height = 0;
  std::string colours;  ///< The field and its range, in words.
  std::vector<std::string> doubts;
};

/// Is told how many frames are done, of how many. False gives the movie up.
using FrameWatcher = std::function<bool(std::size_t done, std::size_t total)>;

/// Draws a run folder's fields one frame at a time, and has ffmpeg encode them. An earlier movie
/// of that name is replaced only by a whole one. Bad input throws an InputError.
[[nodiscard]] Movie make_movie(const MovieRequest& request, const FrameWatcher& watcher);

}  // namespace chyle
