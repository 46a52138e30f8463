# The Python module, as python/setl/, and the target `wheel`. Without the headers of Python 3.11 or
# later, both are left out. Any such headers will do, since the module keeps to the stable ABI.
file(GLOB python_folders CONFIGURE_DEPENDS /usr/include/python3.1[1-9]/Python.h)
list(TRANSFORM python_folders REPLACE "/Python.h$" "")
find_program(PYTHON_COMMAND python3)
if(PYTHON_COMMAND AND NOT python_folders)
  execute_process(COMMAND "${PYTHON_COMMAND}" -c "import sys, sysconfig
sys.version_info < (3, 11) or print(sysconfig.get_path('include'))"
                  OUTPUT_VARIABLE python_folders OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
endif()
find_path(PYTHON_INCLUDE_DIR Python.h PATHS ${python_folders} NO_DEFAULT_PATH)
if(NOT PYTHON_INCLUDE_DIR)
  message(STATUS "Python.h was not found, so the Python module is left out")
  return()
endif()

set(python_package "${PROJECT_BINARY_DIR}/python/setl")

# It has the runtime in it, where the code that it loads looks for symbols. A wheel puts GMP and the
# collector in lib/.
setl_sources(python_sources driver/python)
add_library(setl_python MODULE ${python_sources} $<TARGET_OBJECTS:setl_runtime_objects>)
target_include_directories(setl_python SYSTEM PRIVATE "${PYTHON_INCLUDE_DIR}")
target_compile_options(setl_python PRIVATE -fno-plt)
target_link_libraries(setl_python PRIVATE "${GC_LIBRARY}" "${GMP_LIBRARY}" m)
target_link_options(setl_python PRIVATE -Wl,-Bsymbolic)
set_target_properties(setl_python PROPERTIES
                      PREFIX "" OUTPUT_NAME _core SUFFIX .abi3.so
                      LIBRARY_OUTPUT_DIRECTORY "${python_package}"
                      BUILD_WITH_INSTALL_RPATH ON INSTALL_RPATH "$ORIGIN/lib")
add_dependencies(setl_python setl)

file(GLOB python_files CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/driver/python/setl/*.py*"
     "${PROJECT_SOURCE_DIR}/driver/python/setl/py.typed")
file(MAKE_DIRECTORY "${python_package}/bin")
file(CREATE_LINK ../../../bin/setl "${python_package}/bin/setl" SYMBOLIC)
foreach(file IN LISTS python_files)
  cmake_path(GET file FILENAME name)
  file(CREATE_LINK "${file}" "${python_package}/${name}" SYMBOLIC)
endforeach()

add_custom_target(wheel
                  COMMAND "${PYTHON_COMMAND}" -B "${PROJECT_SOURCE_DIR}/driver/python/make_wheel.py"
                          "${PROJECT_BINARY_DIR}" "${PROJECT_BINARY_DIR}"
                  DEPENDS setl_python VERBATIM)
