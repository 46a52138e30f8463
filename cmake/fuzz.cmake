# libFuzzer needs clang, whatever builds the rest, so test/fuzz is a project of its own. The target
# `fuzzers` builds it into fuzz/, and is part of sanitized-tests.
find_program(FUZZ_COMPILER NAMES clang-19 clang HINTS "${LLVM_TOOLS_DIR}")
if(NOT FUZZ_COMPILER)
  return()
endif()

include(ExternalProject)
ExternalProject_Add(fuzzers
                    SOURCE_DIR "${PROJECT_SOURCE_DIR}/test/fuzz"
                    BINARY_DIR "${PROJECT_BINARY_DIR}/fuzz"
                    CMAKE_ARGS "-DCMAKE_C_COMPILER=${FUZZ_COMPILER}"
                               "-DSETL_VERSION=${PROJECT_VERSION}"
                    INSTALL_COMMAND ""
                    BUILD_ALWAYS ON
                    USES_TERMINAL_BUILD ON
                    EXCLUDE_FROM_ALL ON)
add_dependencies(sanitized-tests fuzzers)
