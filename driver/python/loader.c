/* Links one of the compiler's object files into this process, so that no C compiler or linker is
 * needed. The code is position-independent and reaches the runtime only by calls and through a
 * table of addresses, so it may lie anywhere.
 *
 * Memory holds the code, a stub for each symbol, a page boundary, that table, and the data. */
#include "driver/python/core.h"

#include <dlfcn.h>
#include <elf.h>
#include <sys/mman.h>

#include "runtime/arch/linking.h"

typedef struct {
    const char *file;
    const Elf64_Shdr *sections;
    size_t section_count;
    const Elf64_Sym *symbols;
    size_t symbol_count;
    const char *names;
    size_t *offsets; /* of each section in memory */
    size_t stubs, table, size;
    char *memory;
} Image;

static size_t aligned(size_t offset, size_t alignment)
{
    return alignment ? (offset + alignment - 1) / alignment * alignment : offset;
}

static void place_sections(Image *image, Elf64_Xword flags)
{
    for (size_t i = 0; i < image->section_count; i++) {
        const Elf64_Shdr *section = &image->sections[i];
        if ((section->sh_flags & (SHF_ALLOC | SHF_EXECINSTR)) != flags)
            continue;
        image->offsets[i] = aligned(image->size, section->sh_addralign);
        image->size = image->offsets[i] + section->sh_size;
    }
}

static void lay_out(Image *image)
{
    for (size_t i = 0; i < image->section_count; i++) {
        const Elf64_Shdr *section = &image->sections[i];
        if (section->sh_type != SHT_SYMTAB)
            continue;
        image->symbols = (const Elf64_Sym *)(image->file + section->sh_offset);
        image->symbol_count = section->sh_size / sizeof(Elf64_Sym);
        image->names = image->file + image->sections[section->sh_link].sh_offset;
    }
    place_sections(image, SHF_ALLOC | SHF_EXECINSTR);
    image->stubs = aligned(image->size, STUB_BYTES);
    image->table =
        aligned(image->stubs + image->symbol_count * STUB_BYTES, (size_t)sysconf(_SC_PAGESIZE));
    image->size = image->table + image->symbol_count * sizeof(char *);
    place_sections(image, SHF_ALLOC);
}

static char **entry_of(const Image *image, size_t symbol)
{
    return (char **)(image->memory + image->table) + symbol;
}

static char *stub_of(const Image *image, size_t symbol)
{
    return image->memory + image->stubs + symbol * STUB_BYTES;
}

/* Ours comes first, in case the process has another copy of the runtime. */
static char *find_outside(const char *name)
{
    static void *runtime;
    Dl_info self;
    if (!runtime && dladdr(&runtime, &self))
        runtime = dlopen(self.dli_fname, RTLD_NOW | RTLD_NOLOAD);
    char *address = dlsym(runtime, name);
    return address ? address : dlsym(RTLD_DEFAULT, name);
}

static char *address_of(const Image *image, const Elf64_Sym *symbol)
{
    if (symbol->st_shndx == SHN_UNDEF)
        return find_outside(image->names + symbol->st_name);
    if (symbol->st_shndx >= image->section_count)
        return (char *)symbol->st_value;
    return image->memory + image->offsets[symbol->st_shndx] + symbol->st_value;
}

static void bind_symbols(const Image *image)
{
    for (size_t i = 1; i < image->symbol_count; i++) {
        *entry_of(image, i) = address_of(image, &image->symbols[i]);
        setl_write_stub(stub_of(image, i), entry_of(image, i));
    }
}

static bool refuse(const Image *image, size_t symbol, const char *complaint)
{
    PyErr_Format(PyExc_ImportError, "cannot link the SETL code: %s %s",
                 image->names + image->symbols[symbol].st_name, complaint);
    return false;
}

static bool relocate(const Image *image, char *place, const Elf64_Rela *relocation)
{
    size_t symbol = ELF64_R_SYM(relocation->r_info);
    RelocationSort sort = setl_relocation_sort(ELF64_R_TYPE(relocation->r_info));
    bool is_outside = symbol && image->symbols[symbol].st_shndx == SHN_UNDEF;
    char *target = *entry_of(image, symbol);
    if (is_outside && !target)
        return refuse(image, symbol, "is defined by no package body and no loaded library");
    if (sort.referent == REFERS_UNKNOWN)
        return refuse(image, symbol, "has an unknown relocation");
    if (sort.referent == REFERS_TO_ENTRY)
        target = (char *)entry_of(image, symbol);
    else if (sort.referent == REFERS_TO_CALLEE && is_outside)
        target = stub_of(image, symbol);
    int64_t value = (intptr_t)target + relocation->r_addend;
    value -= sort.is_absolute ? 0 : (intptr_t)place;
    if (!sort.is_wide && value != (int32_t)value)
        return refuse(image, symbol, "is out of reach");
    memcpy(place, &value, sort.is_wide ? sizeof(int64_t) : sizeof(int32_t));
    return true;
}

static bool relocate_by(const Image *image, const Elf64_Shdr *section)
{
    if (section->sh_type != SHT_RELA || !(image->sections[section->sh_info].sh_flags & SHF_ALLOC))
        return true;
    const Elf64_Rela *all = (const Elf64_Rela *)(image->file + section->sh_offset);
    char *start = image->memory + image->offsets[section->sh_info];
    for (size_t i = 0; i < section->sh_size / sizeof *all; i++)
        if (!relocate(image, start + all[i].r_offset, &all[i]))
            return false;
    return true;
}

static bool link_image(const Image *image)
{
    for (size_t i = 0; i < image->section_count; i++) {
        const Elf64_Shdr *section = &image->sections[i];
        if (section->sh_flags & SHF_ALLOC && section->sh_type != SHT_NOBITS)
            memcpy(image->memory + image->offsets[i], image->file + section->sh_offset,
                   section->sh_size);
    }
    bind_symbols(image);
    for (size_t i = 0; i < image->section_count; i++)
        if (!relocate_by(image, &image->sections[i]))
            return false;
    return mprotect(image->memory, image->table, PROT_READ | PROT_EXEC) == 0 ||
           PyErr_SetFromErrno(PyExc_OSError);
}

static PyObject *exports_of(const Image *image)
{
    PyObject *exports = PyDict_New();
    for (size_t i = 1; exports && i < image->symbol_count; i++) {
        const Elf64_Sym *symbol = &image->symbols[i];
        if (symbol->st_shndx == SHN_UNDEF || ELF64_ST_BIND(symbol->st_info) == STB_LOCAL)
            continue;
        PyObject *name = PyBytes_FromString(image->names + symbol->st_name);
        PyObject *address = PyLong_FromVoidPtr(*entry_of(image, i));
        if (!name || !address || PyDict_SetItem(exports, name, address) < 0)
            Py_CLEAR(exports);
        Py_XDECREF(name);
        Py_XDECREF(address);
    }
    return exports;
}

static PyObject *map_image(Image *image)
{
    lay_out(image);
    image->memory =
        mmap(NULL, image->size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (image->memory == MAP_FAILED)
        return PyErr_NoMemory();
    PyObject *exports = link_image(image) ? exports_of(image) : NULL;
    if (!exports)
        munmap(image->memory, image->size);
    return exports;
}

/* The file comes straight from our compiler, whose cache has checksums, so it is trusted. */
PyObject *load_code(PyObject *module, PyObject *object)
{
    (void)module;
    const char *file = PyBytes_AsString(object);
    if (!file)
        return NULL;
    const Elf64_Ehdr *header = (const Elf64_Ehdr *)file;
    Image image = {file, (const Elf64_Shdr *)(file + header->e_shoff), header->e_shnum,
                   .offsets = calloc(header->e_shnum, sizeof(size_t))};
    PyObject *exports = image.offsets ? map_image(&image) : PyErr_NoMemory();
    free(image.offsets);
    return exports;
}
