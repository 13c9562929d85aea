# CPack runs this on the staged install. To the tarball it adds the libraries, headers and database
# of units that the Debian package only depends on, so that it serves where nobody has root.
if(NOT CPACK_GENERATOR STREQUAL TGZ)
  return()
endif()
set(prefix ${CPACK_TEMPORARY_DIRECTORY})
set(notices ${prefix}/share/doc/chyle/bundled)
file(MAKE_DIRECTORY ${prefix}/lib/chyle/bundled ${prefix}/share/chyle/udunits ${notices})

# Copies the copyright notice of the conda or Debian package that a file is from.
function(credit file)
  file(REAL_PATH ${file} real)
  foreach(environment IN LISTS CPACK_CHYLE_PREFIXES)
    file(REAL_PATH ${environment} environment)
    file(RELATIVE_PATH within ${environment} ${real})
    execute_process(COMMAND grep -rlF --include=*.json "\"${within}\"" ${environment}/conda-meta
                    OUTPUT_VARIABLE records ERROR_QUIET)
    if(records MATCHES "^[^\n]+")
      file(READ ${CMAKE_MATCH_0} record)
      foreach(key name version license extracted_package_dir)
        string(JSON ${key} ERROR_VARIABLE absent GET "${record}" ${key})
      endforeach()
      file(WRITE ${notices}/${name}/package "${name} ${version}, as conda-forge builds it. Licence: ${license}\n")
      if(EXISTS ${extracted_package_dir}/info/licenses)
        file(COPY ${extracted_package_dir}/info/licenses/ DESTINATION ${notices}/${name})
      endif()
      return()
    endif()
  endforeach()
  string(REGEX REPLACE "^/usr" "" unmerged ${real})
  execute_process(COMMAND dpkg-query --search ${real} ${unmerged} OUTPUT_VARIABLE owner ERROR_QUIET)
  string(REGEX MATCH "^[^:]+" package "${owner}")
  if(package AND EXISTS /usr/share/doc/${package}/copyright)
    file(COPY_FILE /usr/share/doc/${package}/copyright ${notices}/${package})
  endif()
endfunction()

function(bundle file folder)
  file(REAL_PATH ${file} real)
  cmake_path(GET file FILENAME name)
  file(COPY_FILE ${real} ${prefix}/${folder}/${name})
  credit(${file})
endfunction()

# glibc stays the system's. So does a system's C++ runtime, which may be older than a user's
# compiler needs. conda-forge's is the newest, and old systems need it.
set(CMAKE_GET_RUNTIME_DEPENDENCIES_PLATFORM linux+elf)
file(GLOB plugins ${prefix}/lib/chyle/plugins/*.so)
file(GET_RUNTIME_DEPENDENCIES
     EXECUTABLES ${prefix}/bin/chyle MODULES ${plugins} RESOLVED_DEPENDENCIES_VAR libraries
     PRE_EXCLUDE_REGEXES "^ld-linux" "^lib(c|m|dl|rt|pthread|resolv|util)\\.so"
     POST_EXCLUDE_REGEXES "^(/usr)?/lib.*/lib(gcc_s|stdc\\+\\+)\\.so" "/libchyle_[^/]*$")
foreach(library IN LISTS libraries)
  bundle(${library} lib/chyle/bundled)
endforeach()

# conda-forge's compiler adds its environment to the search path of all that it links.
file(GLOB own ${prefix}/lib/libchyle_*.so.*)
foreach(file IN LISTS own plugins ITEMS ${prefix}/bin/chyle ${prefix}/bin/chyle-3d)
  file(READ_ELF ${file} RPATH folders)
  list(FILTER folders INCLUDE REGEX "^\\$ORIGIN")
  list(JOIN folders : path)
  file(RPATH_SET FILE ${file} NEW_RPATH "${path}")
endforeach()

file(GLOB units ${CPACK_CHYLE_UNITS_FOLDER}/*.xml)
if(NOT units)
  message(FATAL_ERROR "The database of UDUNITS-2 is not in '${CPACK_CHYLE_UNITS_FOLDER}'.")
endif()
foreach(file IN LISTS units)
  bundle(${file} share/chyle/udunits)
endforeach()

# A plugin must be built with the same Eigen. Of Boost it gets the parts that a property tree needs,
# each whole, since another compiler reads other files of them.
file(COPY ${CPACK_CHYLE_EIGEN_FOLDER}/Eigen DESTINATION ${prefix}/include/bundled)
credit(${CPACK_CHYLE_EIGEN_FOLDER}/Eigen/Core)
set(tree ${CPACK_CHYLE_BOOST_FOLDER}/boost/property_tree/ptree.hpp)
execute_process(COMMAND ${CPACK_CHYLE_COMPILER} -std=c++20 -M -I${CPACK_CHYLE_BOOST_FOLDER} ${tree}
                OUTPUT_VARIABLE included COMMAND_ERROR_IS_FATAL ANY)
string(REGEX MATCHALL "/boost/[a-z_0-9.]+" parts "${included}")
list(REMOVE_DUPLICATES parts)
list(TRANSFORM parts PREPEND ${CPACK_CHYLE_BOOST_FOLDER})
file(COPY ${parts} DESTINATION ${prefix}/include/bundled/boost)
credit(${tree})
