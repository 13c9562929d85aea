# Sets CHYLE_CHART_JS to Chart.js 3, which every report embeds: the system's, or else npm's.
function(chyle_is_chart_js_3 result file)
  file(STRINGS ${file} banner LIMIT_INPUT 200 REGEX "Chart.js v3\\.")
  if(NOT banner)
    set(${result} FALSE PARENT_SCOPE)
  endif()
endfunction()

set(fetched ${PROJECT_BINARY_DIR}/chart.js)
find_file(CHYLE_CHART_JS chart.min.js VALIDATOR chyle_is_chart_js_3 NO_CMAKE_FIND_ROOT_PATH
          PATHS /usr/share/javascript/chart.js /usr/share/nodejs/chart.js/dist ${fetched}/package/dist
          DOC "chart.min.js of Chart.js 3")
if(CHYLE_CHART_JS)
  return()
endif()

file(MAKE_DIRECTORY ${fetched})
execute_process(COMMAND npm pack --silent --ignore-scripts chart.js@3.9.1 WORKING_DIRECTORY ${fetched}
                RESULT_VARIABLE failure OUTPUT_QUIET)
if(failure)
  message(FATAL_ERROR "Reports need Chart.js 3. This system has none, and `npm pack chart.js@3.9.1` failed: "
                      "${failure}. Without a network, fetch it elsewhere, and name its dist/chart.min.js "
                      "with: tools/configure build -DCHYLE_CHART_JS=FILE")
endif()
file(SHA256 ${fetched}/chart.js-3.9.1.tgz digest)
if(NOT digest STREQUAL 111e0751796f087a51e94dfed910ccfb1278fd30e584a6e48514dba9ae7e72c6)
  message(FATAL_ERROR "npm gave a chart.js-3.9.1.tgz that is not the published one. Its SHA-256 is ${digest}.")
endif()
file(ARCHIVE_EXTRACT INPUT ${fetched}/chart.js-3.9.1.tgz DESTINATION ${fetched} PATTERNS package/dist/chart.min.js)
set(CHYLE_CHART_JS ${fetched}/package/dist/chart.min.js CACHE FILEPATH "chart.min.js of Chart.js 3" FORCE)
