# CPack runs this on the staged install. To the tarball it adds the libraries and the database of
# units that the Debian package only depends on, so that it runs where nobody has root.
if(NOT CPACK_GENERATOR STREQUAL TGZ)
  return()
endif()
set(prefix ${CPACK_TEMPORARY_DIRECTORY})

# The C and C++ runtimes stay the system's: a user's own plugin is built against those.
set(CMAKE_GET_RUNTIME_DEPENDENCIES_PLATFORM linux+elf)
file(GLOB plugins ${prefix}/lib/chyle/plugins/*.so)
file(GET_RUNTIME_DEPENDENCIES
     EXECUTABLES ${prefix}/bin/chyle MODULES ${plugins} RESOLVED_DEPENDENCIES_VAR libraries
     PRE_EXCLUDE_REGEXES "^ld-linux" "^lib(c|m|dl|rt|pthread|resolv|gcc_s|stdc\\+\\+)\\.so")

file(GLOB units ${CPACK_CHYLE_UNITS_FOLDER}/*.xml)
if(NOT units)
  message(FATAL_ERROR "The database of UDUNITS-2 is not in '${CPACK_CHYLE_UNITS_FOLDER}'.")
endif()
file(MAKE_DIRECTORY ${prefix}/lib/chyle/bundled ${prefix}/share/chyle/udunits)

# Copies a file, and the copyright notice of the Debian package that it is from.
function(bundle file folder)
  file(REAL_PATH ${file} real)
  cmake_path(GET file FILENAME name)
  file(COPY_FILE ${real} ${prefix}/${folder}/${name})
  string(REGEX REPLACE "^/usr" "" unmerged ${real})
  execute_process(COMMAND dpkg-query --search ${real} ${unmerged} OUTPUT_VARIABLE owner ERROR_QUIET)
  string(REGEX MATCH "^[^:]+" package "${owner}")
  if(package AND EXISTS /usr/share/doc/${package}/copyright)
    file(MAKE_DIRECTORY ${prefix}/share/doc/chyle/bundled)
    file(COPY_FILE /usr/share/doc/${package}/copyright ${prefix}/share/doc/chyle/bundled/${package})
  endif()
endfunction()

foreach(library IN LISTS libraries)
  if(NOT library MATCHES "/libchyle_[^/]*$")
    bundle(${library} lib/chyle/bundled)
  endif()
endforeach()
foreach(file IN LISTS units)
  bundle(${file} share/chyle/udunits)
endforeach()
