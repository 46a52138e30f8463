# The assembler copies the sources of the bundled packages into the frontend, unseen by the compiler's
# own list of dependencies.
cmake_path(SET bundled NORMALIZE "${CMAKE_CURRENT_LIST_DIR}/../frontend/standard/bundled")
file(GLOB bundled_packages CONFIGURE_DEPENDS "${bundled}/*.setl")
set_source_files_properties("${bundled}/bundled.c" PROPERTIES OBJECT_DEPENDS "${bundled_packages}")
