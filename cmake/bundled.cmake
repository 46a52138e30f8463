# The assembler copies the sources of the bundled packages into the frontend, unseen by the compiler's
# own list of dependencies.
cmake_path(SET bundled NORMALIZE "${CMAKE_CURRENT_LIST_DIR}/../frontend/standard/bundled")
file(GLOB bundled_packages CONFIGURE_DEPENDS "${bundled}/*.setl")
set_source_files_properties("${bundled}/bundled.c" PROPERTIES OBJECT_DEPENDS "${bundled_packages}")

# Likewise the pages of the manual that `help` and the language server quote.
cmake_path(SET checkout NORMALIZE "${CMAKE_CURRENT_LIST_DIR}/..")
set(quoted_pages library packages classic)
list(TRANSFORM quoted_pages REPLACE "(.+)" "${checkout}docs/\\1.md")
set_source_files_properties("${checkout}driver/common/reference.c" PROPERTIES
                            OBJECT_DEPENDS "${quoted_pages}")
