# The runtime, the compiler's libraries, and the two commands.
cmake_minimum_required(VERSION 3.20)
project(setl VERSION 1.5.0 DESCRIPTION "An optimising compiler for SETL" LANGUAGES C)

include(cmake/options.cmake)
include(cmake/dependencies.cmake)

# Sets `variable` to every C file under the given folders.
function(setl_sources variable)
  list(TRANSFORM ARGN REPLACE "(.+)" "${PROJECT_SOURCE_DIR}/\\1/*.c" OUTPUT_VARIABLE patterns)
  file(GLOB_RECURSE found CONFIGURE_DEPENDS ${patterns})
  set(${variable} ${found} PARENT_SCOPE)
endfunction()

include(cmake/runtime.cmake)
include(cmake/compiler.cmake)
include(cmake/python.cmake)
include(cmake/unit_tests.cmake)
include(cmake/install.cmake)
include(cmake/fuzz.cmake)
