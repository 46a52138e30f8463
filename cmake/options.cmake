# How every file is compiled and linked, and where the results go.
include(CheckLinkerFlag)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Release, RelWithDebInfo or Debug" FORCE)
endif()
option(SETL_WERROR "Treat compiler warnings as errors" ON)

# Assertions stay on in every build type: a wrong answer is worse than a slow one.
set(CMAKE_C_FLAGS_RELEASE "-O2")
set(CMAKE_C_FLAGS_RELWITHDEBINFO "-O2 -g")
set(CMAKE_C_STANDARD 17)
set(CMAKE_C_EXTENSIONS ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin")
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/lib")
set(CMAKE_ARCHIVE_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/lib")

include_directories("${PROJECT_SOURCE_DIR}")
add_compile_definitions(_GNU_SOURCE SETL_VERSION="${PROJECT_VERSION}")
# Real arithmetic is IEEE in the order written, so nothing may be fused.
add_compile_options(-Wall -Wextra -ffp-contract=off -fno-omit-frame-pointer
                    -ffunction-sections -fdata-sections)
if(SETL_WERROR)
  add_compile_options(-Werror)
endif()

check_linker_flag(C -fuse-ld=lld SETL_HAS_LLD)
if(SETL_HAS_LLD)
  add_link_options(-fuse-ld=lld)
endif()
