# A project that takes Chyle from a git URL, and builds a plugin of its own with it.
cmake_minimum_required(VERSION 3.25)
project(Consumer LANGUAGES CXX)

include(FetchContent)
FetchContent_Declare(Chyle GIT_REPOSITORY ${CHYLE_URL} GIT_TAG ${CHYLE_TAG})
FetchContent_MakeAvailable(Chyle)

chyle_add_plugin(mine ${chyle_SOURCE_DIR}/sdk/template/force/plugin.cpp)

add_custom_target(
  examples
  COMMAND Chyle::chyle run ${chyle_SOURCE_DIR}/sdk/template/force/example.toml
          --plugin-path $<TARGET_FILE_DIR:mine> --out ring
  COMMAND Chyle::chyle run ${chyle_SOURCE_DIR}/configs/lymphangion/fast.toml
          --set lymphangions=1 --set "time.end=5 s" --out pump
  VERBATIM)
add_dependencies(examples mine chyle_product)
