# Each NAME.c here is a libFuzzer target, built with ASan and UBSan against all that comes before
# LLVM: the runtime, both frontends, the IR with its passes, and the language server.
cmake_minimum_required(VERSION 3.20)
project(setl_fuzzers LANGUAGES C)

cmake_path(SET root NORMALIZE "${PROJECT_SOURCE_DIR}/../..")
set(CMAKE_C_STANDARD 17)
# The end of an empty list is a null pointer plus zero, which pointer-overflow would object to.
set(sanitizers -fsanitize=address,undefined -fno-sanitize=pointer-overflow -fno-sanitize-recover=all)
include_directories("${root}")
add_compile_definitions(_GNU_SOURCE SETL_MALLOC SETL_VERSION="${SETL_VERSION}")
add_compile_options(${sanitizers} -fsanitize=fuzzer-no-link -O1 -g1 -fno-omit-frame-pointer)
add_link_options(${sanitizers} -fsanitize=fuzzer)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS
     "${root}/runtime/*.c" "${root}/frontend/*.c" "${root}/codegen/*.c")
list(FILTER sources EXCLUDE REGEX "/codegen/llvm/")
file(GLOB server CONFIGURE_DEPENDS "${root}/driver/setl/lsp/*.c")
add_library(subject STATIC ${sources} ${server} "${root}/driver/common/reference.c")
target_link_libraries(subject PUBLIC jansson gc gmp m)
include("${root}/cmake/bundled.cmake")

file(GLOB targets CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/*.c")
foreach(source IN LISTS targets)
  cmake_path(GET source STEM name)
  add_executable(${name} "${source}")
  target_link_libraries(${name} PRIVATE subject)
endforeach()
