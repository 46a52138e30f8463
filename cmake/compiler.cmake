# The compiler's libraries, and the commands bin/setl and bin/setlc.
setl_sources(frontend_sources frontend)
add_library(setl_frontend STATIC ${frontend_sources})
include(cmake/bundled.cmake)

setl_sources(codegen_sources codegen)
add_library(setl_codegen STATIC ${codegen_sources})
target_link_libraries(setl_codegen PUBLIC setl_frontend setl_runtime llvm)

setl_sources(driver_sources driver/common)
add_library(setl_driver STATIC ${driver_sources})
target_link_libraries(setl_driver PUBLIC setl_codegen)

foreach(command setl setlc)
  setl_sources(command_sources driver/${command})
  add_executable(${command} ${command_sources})
  target_link_libraries(${command} PRIVATE setl_driver)
  # At a fixed address, LLVM's many tables of pointers need no relocation at start-up.
  target_link_options(${command} PRIVATE -no-pie -Wl,--build-id=sha1)
  # Its hundreds of static constructors then share a few pages, instead of touching one each.
  # And Linux caches a file that is written, not mapped, in larger pieces that map faster.
  if(SETL_HAS_LLD)
    target_link_options(${command} PRIVATE -Wl,-z,keep-text-section-prefix -Wl,--no-mmap-output-file)
  endif()
endforeach()

# Generated code and the libraries that `setl -l` loads find the runtime among setl's own symbols.
# gdb's JIT interface is found in the same way.
target_link_options(setl PRIVATE
                    "LINKER:--export-dynamic-symbol=setl_*"
                    "LINKER:--undefined=llvm_orc_registerJITLoaderGDBWrapper"
                    "LINKER:--export-dynamic-symbol=llvm_orc_*"
                    "LINKER:--export-dynamic-symbol=__jit_debug_*")
target_link_libraries(setl PRIVATE setl_runtime_objects jansson libedit)
