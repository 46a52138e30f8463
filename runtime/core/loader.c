/* A package cannot be unloaded once it has started: its routines may have become parts of values,
 * and faults and the collector read its tables. Nor can the runtime, which has installed handlers.
 */
#include "runtime/core/loader.h"

#include <dlfcn.h>
#include <link.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    uintptr_t address;
    const char *library;
} Search;

static int find_library(struct dl_phdr_info *object, size_t size, void *context)
{
    (void)size;
    Search *search = context;
    for (size_t i = 0; i < object->dlpi_phnum; i++) {
        const ElfW(Phdr) *segment = &object->dlpi_phdr[i];
        if (segment->p_type == PT_LOAD &&
            search->address - object->dlpi_addr - segment->p_vaddr < segment->p_memsz)
            search->library = object->dlpi_name;
    }
    return search->library != NULL;
}

void setl_keep_loaded(const void *address)
{
    Search search = {(uintptr_t)address, NULL};
    if (!dl_iterate_phdr(find_library, &search) || !*search.library)
        return;
    /* Naming dlopen would draw a warning from each static link, where we never get this far. */
    void *(*open_library)(const char *, int) = dlsym(RTLD_DEFAULT, "dlopen");
    if (open_library)
        open_library(search.library, RTLD_LAZY | RTLD_NOLOAD | RTLD_NODELETE);
}
