# The JavaScript libraries that reports embed: the system's, or else npm's.
function(chyle_has_banner result file)
  file(STRINGS ${file} found LIMIT_COUNT 1 REGEX "${banner}")
  if(NOT found)
    set(${result} FALSE PARENT_SCOPE)
  endif()
endfunction()

# Sets VARIABLE to FILE of npm's package NAME, whose text must match BANNER. More arguments are folders to search.
function(chyle_find_script variable name version file banner digest)
  set(fetched ${PROJECT_BINARY_DIR}/${name})
  cmake_path(GET file FILENAME leaf)
  find_file(${variable} ${leaf} VALIDATOR chyle_has_banner NO_CMAKE_FIND_ROOT_PATH
            PATHS /usr/share/javascript/${name} ${ARGN} DOC "${leaf} of ${name} ${version}")
  if(${variable})
    return()
  endif()
  file(MAKE_DIRECTORY ${fetched})
  execute_process(COMMAND npm pack --silent --ignore-scripts ${name}@${version} WORKING_DIRECTORY ${fetched}
                  RESULT_VARIABLE failure OUTPUT_QUIET)
  if(failure)
    message(FATAL_ERROR "Reports need ${name} ${version}. This system has none, and `npm pack ${name}@${version}` "
                        "failed: ${failure}. Without a network, fetch it elsewhere, and name its ${file} "
                        "with: tools/configure build -D${variable}=FILE")
  endif()
  set(archive ${fetched}/${name}-${version}.tgz)
  file(SHA256 ${archive} found)
  if(NOT found STREQUAL digest)
    message(FATAL_ERROR "npm gave a ${name}-${version}.tgz that is not the published one. Its SHA-256 is ${found}.")
  endif()
  file(ARCHIVE_EXTRACT INPUT ${archive} DESTINATION ${fetched} PATTERNS package/${file})
  set(${variable} ${fetched}/package/${file} CACHE FILEPATH "${leaf} of ${name} ${version}" FORCE)
endfunction()

chyle_find_script(CHYLE_CHART_JS chart.js 3.9.1 dist/chart.min.js "Chart.js v3\\."
                  111e0751796f087a51e94dfed910ccfb1278fd30e584a6e48514dba9ae7e72c6 /usr/share/nodejs/chart.js/dist)
chyle_find_script(CHYLE_THREE_JS three 0.111.0 build/three.min.js "REVISION=\"111\""
                  c0f06a76cad7d725a8a21d11d1de145e1f574d68cb130ab2f153e0c1c289bf41)
