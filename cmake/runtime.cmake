# The runtime, as lib/libsetl.a (setl_runtime) and lib/libsetl.so (setl_runtime_shared).
setl_sources(runtime_sources runtime)

# Position-independent, but calls inside the runtime are direct and may be inlined.
add_library(setl_runtime_objects OBJECT ${runtime_sources})
target_compile_options(setl_runtime_objects PRIVATE
                       -fPIC -fno-semantic-interposition -fno-plt -ftls-model=initial-exec)

# The size of a set held in a word is a count of its bits.
if(CMAKE_SYSTEM_PROCESSOR STREQUAL "x86_64")
  target_compile_options(setl_runtime_objects PRIVATE -mpopcnt)
endif()

add_library(setl_runtime STATIC $<TARGET_OBJECTS:setl_runtime_objects>)
target_link_libraries(setl_runtime PUBLIC "${GC_ARCHIVE}" "${GMP_ARCHIVE}" m)
set_target_properties(setl_runtime PROPERTIES OUTPUT_NAME setl)

add_library(setl_runtime_shared SHARED $<TARGET_OBJECTS:setl_runtime_objects>)
target_link_libraries(setl_runtime_shared PRIVATE "${GC_LIBRARY}" "${GMP_LIBRARY}" m)
target_link_options(setl_runtime_shared PRIVATE -Wl,-Bsymbolic-functions)
set_target_properties(setl_runtime_shared PROPERTIES
                      OUTPUT_NAME setl SOVERSION ${PROJECT_VERSION_MAJOR})
