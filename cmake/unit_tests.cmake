# Each test/unit/NAME.c becomes test/NAME. One that tests only the runtime also becomes
# test/NAME-sanitized. The targets unit-tests and sanitized-tests build them; the default does not.
add_custom_target(unit-tests)
add_custom_target(sanitized-tests)

# The sanitizers cannot see inside the collector's cells, so this runtime allocates with malloc.
set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all)
add_library(setl_runtime_sanitized STATIC EXCLUDE_FROM_ALL ${runtime_sources})
target_compile_definitions(setl_runtime_sanitized PUBLIC SETL_MALLOC)
target_compile_options(setl_runtime_sanitized PUBLIC ${sanitizers} -O1 -g1)
target_link_options(setl_runtime_sanitized PUBLIC ${sanitizers})
set_target_properties(setl_runtime_sanitized PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
target_link_libraries(setl_runtime_sanitized PUBLIC "${GC_LIBRARY}" "${GMP_LIBRARY}" m)

function(add_unit_test group name source library)
  add_executable(unit-${name} EXCLUDE_FROM_ALL "${source}")
  target_link_libraries(unit-${name} PRIVATE ${library})
  target_link_options(unit-${name} PRIVATE -Wl,--gc-sections)
  set_target_properties(unit-${name} PROPERTIES
                        OUTPUT_NAME ${name} RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/test")
  add_dependencies(${group} unit-${name})
endfunction()

# A test is linked with the highest layer whose headers it includes.
file(GLOB unit_sources CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/test/unit/*.c")
foreach(source IN LISTS unit_sources)
  cmake_path(GET source STEM name)
  file(STRINGS "${source}" includes REGEX "^#include \"")
  if(includes MATCHES "\"(codegen|driver)/")
    add_unit_test(unit-tests ${name} "${source}" setl_driver)
  elseif(includes MATCHES "\"frontend/")
    add_unit_test(unit-tests ${name} "${source}" "setl_frontend;setl_runtime")
  else()
    add_unit_test(unit-tests ${name} "${source}" setl_runtime)
    add_unit_test(sanitized-tests ${name}-sanitized "${source}" setl_runtime_sanitized)
    set_target_properties(unit-${name}-sanitized PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
  endif()
endforeach()
