# What `cmake --install` installs, and the packages made of that. Every part finds the others by a
# relative path, so the tree can be moved; the build folder has the same shape.
include(CMakePackageConfigHelpers)

set(packaging "${CMAKE_CURRENT_LIST_DIR}/install")

configure_file(runtime/include/setl.h include/setl.h COPYONLY)
configure_file(runtime/debug/setl-gdb.py share/setl/setl-gdb.py COPYONLY)
configure_file("${packaging}/setl.pc.in" lib/pkgconfig/setl.pc @ONLY)
configure_file("${packaging}/SetlConfig.cmake" lib/cmake/Setl/SetlConfig.cmake COPYONLY)
write_basic_package_version_file(lib/cmake/Setl/SetlConfigVersion.cmake
                                 COMPATIBILITY SameMajorVersion)

target_compile_definitions(setlc PRIVATE
                           SETL_GC_ARCHIVE="${GC_ARCHIVE}" SETL_GMP_ARCHIVE="${GMP_ARCHIVE}")
add_dependencies(setlc setl_runtime_shared)

install(TARGETS setl setlc DESTINATION bin)
install(TARGETS setl_runtime setl_runtime_shared DESTINATION lib)
install(FILES runtime/include/setl.h DESTINATION include)
install(FILES runtime/debug/setl-gdb.py DESTINATION share/setl)
install(DIRECTORY "${PROJECT_BINARY_DIR}/lib/pkgconfig" "${PROJECT_BINARY_DIR}/lib/cmake"
        DESTINATION lib)
install(DIRECTORY docs/man/ DESTINATION share/man/man1)
install(DIRECTORY docs examples DESTINATION share/doc/setl PATTERN man EXCLUDE)
install(FILES README.md DESTINATION share/doc/setl OPTIONAL)

set(CPACK_GENERATOR DEB TGZ)
set(CPACK_PACKAGE_CONTACT "The SETL compiler project")
set(CPACK_PACKAGE_DESCRIPTION
    "setl runs SETL programs as native code, and setlc compiles them to\nexecutables, objects and libraries that C can call.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION devel)
# What the binaries load is found by looking at them. The rest is what setlc links with.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "gcc | c-compiler, libc6-dev, libgc-dev, libgmp-dev")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "libffi8, lld")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "cmake, gdb, pkgconf")
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA "${packaging}/triggers")
include(CPack)
