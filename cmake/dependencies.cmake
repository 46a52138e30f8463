# Finds GMP, Boehm GC, Jansson, libedit and LLVM 19. The commands link archives wherever there are some, since each
# shared library adds to the time that a script takes to start.

find_path(GMP_INCLUDE_DIR gmp.h REQUIRED)
find_path(GC_INCLUDE_DIR gc/gc.h REQUIRED)
# Nothing is linked with libffi: a program that calls C loads it.
find_path(FFI_INCLUDE_DIR ffi.h REQUIRED)
include_directories(SYSTEM "${GMP_INCLUDE_DIR}" "${GC_INCLUDE_DIR}" "${FFI_INCLUDE_DIR}")
find_library(GMP_LIBRARY gmp REQUIRED)
find_library(GC_LIBRARY gc REQUIRED)
find_library(GMP_ARCHIVE NAMES libgmp.a gmp REQUIRED)
find_library(GC_ARCHIVE NAMES libgc.a gc REQUIRED)
find_library(ZLIB_ARCHIVE NAMES libz.a z REQUIRED)
find_library(ZSTD_ARCHIVE NAMES libzstd.a zstd REQUIRED)

# The language server's JSON.
find_path(JANSSON_INCLUDE_DIR jansson.h REQUIRED)
find_library(JANSSON_ARCHIVE NAMES libjansson.a jansson REQUIRED)
add_library(jansson INTERFACE)
target_include_directories(jansson SYSTEM INTERFACE "${JANSSON_INCLUDE_DIR}")
target_link_libraries(jansson INTERFACE "${JANSSON_ARCHIVE}")

# libedit, then what its archive needs.
find_path(EDIT_INCLUDE_DIR histedit.h REQUIRED)
find_library(EDIT_ARCHIVE NAMES libedit.a edit REQUIRED)
add_library(libedit INTERFACE)
target_include_directories(libedit SYSTEM INTERFACE "${EDIT_INCLUDE_DIR}")
target_link_libraries(libedit INTERFACE "${EDIT_ARCHIVE}")
foreach(name tinfo bsd md)
  find_library(EDIT_NEEDS_${name} NAMES lib${name}.a ${name})
  if(EDIT_NEEDS_${name})
    target_link_libraries(libedit INTERFACE "${EDIT_NEEDS_${name}}")
  endif()
endforeach()

find_program(LLVM_CONFIG NAMES llvm-config-19 llvm-config HINTS /usr/lib/llvm-19/bin REQUIRED)

function(llvm_config variable)
  execute_process(COMMAND "${LLVM_CONFIG}" ${ARGN} OUTPUT_VARIABLE output
                  OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
  separate_arguments(output UNIX_COMMAND "${output}")
  set(${variable} ${output} PARENT_SCOPE)
endfunction()

llvm_config(LLVM_VERSION --version)
if(NOT LLVM_VERSION MATCHES "^19\\.")
  message(FATAL_ERROR "LLVM 19 is needed, but ${LLVM_CONFIG} is from ${LLVM_VERSION}. "
                      "Name the right one with -DLLVM_CONFIG=<path>.")
endif()
llvm_config(LLVM_INCLUDE_DIR --includedir)
llvm_config(LLVM_TOOLS_DIR --bindir)
llvm_config(LLVM_ARCHIVES --link-static --libfiles
            orcjit orcdebugging passes object debuginfodwarf x86codegen x86asmparser)

add_library(llvm INTERFACE)
target_include_directories(llvm SYSTEM INTERFACE "${LLVM_INCLUDE_DIR}")
target_link_libraries(llvm INTERFACE ${LLVM_ARCHIVES} "${ZLIB_ARCHIVE}" "${ZSTD_ARCHIVE}"
                      -l:libstdc++.a m)
target_link_options(llvm INTERFACE -static-libgcc -Wl,--gc-sections)
