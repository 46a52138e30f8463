# find_package(Setl) gives the targets Setl::runtime, Setl::setl and Setl::setlc, and:
#
#   add_setl_executable(<name> <sources>... [OPTIONS <for setlc>...])
#   add_setl_library(<name> [STATIC|SHARED] <sources>... [OPTIONS <for setlc>...])
#
# Both make ordinary targets. Sources may be SETL, C or C++. The project must enable C.
#
# A library has a header for each of its packages, named after the file. Whatever links with it
# finds those headers and the packages' interfaces. Packages whose routines its C sources supply
# are listed after INTERFACES.
cmake_policy(PUSH)
cmake_policy(VERSION 3.20)

get_filename_component(setl_prefix "${CMAKE_CURRENT_LIST_DIR}" REALPATH)
get_filename_component(setl_prefix "${setl_prefix}/../../.." ABSOLUTE)

if(NOT TARGET Setl::runtime)
  add_library(Setl::runtime SHARED IMPORTED)
  set_target_properties(Setl::runtime PROPERTIES
                        IMPORTED_LOCATION "${setl_prefix}/lib/libsetl.so"
                        INTERFACE_INCLUDE_DIRECTORIES "${setl_prefix}/include"
                        INTERFACE_LINK_LIBRARIES m)
  foreach(setl_command setl setlc)
    add_executable(Setl::${setl_command} IMPORTED)
    set_target_properties(Setl::${setl_command} PROPERTIES
                          IMPORTED_LOCATION "${setl_prefix}/bin/${setl_command}")
  endforeach()
endif()

# Has setlc make `output` from `source`, with the target's include folders and definitions.
function(_setl_generate target source output)
  set(folders "$<TARGET_PROPERTY:${target},INCLUDE_DIRECTORIES>")
  set(definitions "$<TARGET_PROPERTY:${target},COMPILE_DEFINITIONS>")
  cmake_path(GET output PARENT_PATH output_folder)
  file(MAKE_DIRECTORY "${output_folder}")
  add_custom_command(
    OUTPUT "${output}"
    COMMAND Setl::setlc "$<$<CONFIG:Debug>:-O0>" "$<$<CONFIG:Debug,RelWithDebInfo>:-g>"
            "$<$<BOOL:${folders}>:-I$<JOIN:${folders},;-I>>"
            "$<$<BOOL:${definitions}>:-D$<JOIN:${definitions},;-D>>"
            ${ARGN} -MD -MF "${output}.d" -o "${output}" "${source}"
    DEPENDS "${source}" Setl::setlc
    DEPFILE "${output}.d"
    COMMAND_EXPAND_LISTS VERBATIM)
  target_sources(${target} PRIVATE "${output}")
endfunction()

function(_setl_add_interface target source)
  cmake_path(ABSOLUTE_PATH source NORMALIZE)
  cmake_path(GET source STEM stem)
  cmake_path(GET source PARENT_PATH folder)
  set(headers "${CMAKE_CURRENT_BINARY_DIR}/${target}.setl.dir/include")
  _setl_generate(${target} "${source}" "${headers}/${stem}.h" --emit=header -w ${ARGN})
  target_include_directories(${target} PUBLIC "$<BUILD_INTERFACE:${headers}>"
                             "$<BUILD_INTERFACE:${folder}>")
endfunction()

function(_setl_add_sources target has_headers)
  cmake_parse_arguments(PARSE_ARGV 2 given "" "" "OPTIONS;INTERFACES")
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON)
  # Unlike target_link_libraries, this leaves the project free to use either form of that.
  foreach(property LINK_LIBRARIES INTERFACE_LINK_LIBRARIES)
    set_property(TARGET ${target} APPEND PROPERTY ${property} Setl::runtime)
  endforeach()
  foreach(source IN LISTS given_INTERFACES)
    _setl_add_interface(${target} "${source}" ${given_OPTIONS})
  endforeach()
  set(others ${given_UNPARSED_ARGUMENTS})
  list(FILTER others INCLUDE REGEX "\\.(c|cc|cpp|cxx|h|hpp|o)$")
  if(others)
    target_sources(${target} PRIVATE ${others})
    list(REMOVE_ITEM given_UNPARSED_ARGUMENTS ${others})
  else()
    set_target_properties(${target} PROPERTIES LINKER_LANGUAGE C)
  endif()
  foreach(source IN LISTS given_UNPARSED_ARGUMENTS)
    cmake_path(ABSOLUTE_PATH source NORMALIZE)
    cmake_path(GET source FILENAME name)
    cmake_path(GET source PARENT_PATH folder)
    target_include_directories(${target} PRIVATE "${folder}")
    _setl_generate(${target} "${source}" "${CMAKE_CURRENT_BINARY_DIR}/${target}.setl.dir/${name}.o"
                   -c ${given_OPTIONS})
    if(has_headers)
      _setl_add_interface(${target} "${source}" ${given_OPTIONS})
    endif()
  endforeach()
endfunction()

function(add_setl_executable name)
  add_executable(${name})
  _setl_add_sources(${name} OFF ${ARGN})
endfunction()

function(add_setl_library name)
  set(type "")
  if(ARGV1 MATCHES "^(STATIC|SHARED)$")
    list(POP_FRONT ARGN type)
  endif()
  add_library(${name} ${type})
  _setl_add_sources(${name} ON ${ARGN})
endfunction()

cmake_policy(POP)
