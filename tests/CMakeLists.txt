find_package(Catch2 REQUIRED)

add_library(chyle_test_main STATIC main.cpp)
target_include_directories(chyle_test_main PUBLIC .)
target_link_libraries(chyle_test_main PUBLIC Catch2::Catch2)
target_compile_definitions(chyle_test_main PUBLIC CHYLE_PLUGIN_DIR="${CHYLE_PLUGIN_DIR}")
target_compile_options(chyle_test_main PUBLIC -O0) # halves the time to compile a test

# chyle_unit_test(NAME SOURCES... LIBRARIES ...) is one Catch2 program, test_NAME.
function(chyle_unit_test name)
  cmake_parse_arguments(PARSE_ARGV 1 test "" "" LIBRARIES)
  add_executable(test_${name} ${test_UNPARSED_ARGUMENTS})
  target_link_libraries(test_${name} PRIVATE chyle_test_main ${test_LIBRARIES})
  add_test(NAME ${name} COMMAND test_${name})
  set_tests_properties(${name} PROPERTIES LABELS unit)
endfunction()

chyle_add_subdirectories()

# Each test_*.py runs the program as a user does. tools/configure chooses the Python.
file(GLOB_RECURSE scripts CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} test_*.py)
if(NOT CHYLE_PYTHON)
  list(FILTER scripts EXCLUDE REGEX python)
endif()
set(python /usr/bin/python3)
if(Python_EXECUTABLE)
  set(python ${Python_EXECUTABLE})
endif()
foreach(script IN LISTS scripts)
  add_test(NAME ${script} COMMAND ${python} -B -m pytest -q -rs -p no:cacheprovider ${script}
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(${script} PROPERTIES LABELS program TIMEOUT 1500
                                            ENVIRONMENT "CHYLE_BUILD=${PROJECT_BINARY_DIR};PYTHONPATH=${PROJECT_BINARY_DIR}/python")
endforeach()
