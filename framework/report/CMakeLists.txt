pkg_check_modules(DEFLATE REQUIRED IMPORTED_TARGET libdeflate)
include(libraries.cmake)

chyle_framework_part(chyle_config chyle_files PkgConfig::DEFLATE)

# Packing the frames counts towards a run's time, and these flags vectorise its loops.
set_source_files_properties(animation.cpp frame_bytes.cpp PROPERTIES COMPILE_OPTIONS "-O3;-fno-trapping-math")

# embed(NAME FILES...) defines chyle::assets::NAME() as the files' text, joined.
function(embed name)
  set(source ${CMAKE_CURRENT_BINARY_DIR}/${name}.cpp)
  add_custom_command(
    OUTPUT ${source}
    COMMAND ${CMAKE_COMMAND} -DNAME=${name} "-DFILES=${ARGN}" -DOUTPUT=${source} -P embed.cmake
    DEPENDS ${ARGN} embed.cmake
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
    VERBATIM)
  target_sources(chyle_report PRIVATE ${source})
endfunction()

set(every_page page/elements.js page/numbers.js page/plot.js)
embed(chart_js ${CHYLE_CHART_JS})
embed(three_js ${CHYLE_THREE_JS})
embed(style page/style.css)
embed(run_script ${every_page} page/typed_units.js page/frames.js page/colours.js page/flow.js page/scene.js
      page/player.js page/solid_frames.js page/solid_scene.js page/solid_view.js
      page/courses.js page/pictures.js page/results.js page/cycles.js page/run.js)
embed(study_script ${every_page} page/study_parts.js page/study_plots.js page/study.js)
set(converge_pages ${every_page} page/study_parts.js page/convergence_parts.js)
embed(convergence_script ${converge_pages} page/convergence.js)
embed(second_opinion_script ${converge_pages} page/second_opinion.js)
chyle_hot_sources(thinned_series.cpp vtk_reader.cpp)
