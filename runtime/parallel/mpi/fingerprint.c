#include "runtime/parallel/mpi/fingerprint.h"

#include <link.h>

#include "runtime/value/compare.h"

uint64_t setl_fingerprint(uint64_t so_far, const void *bytes, size_t length)
{
    for (size_t at = 0; at < length; at += sizeof(uint64_t)) {
        uint64_t word = 0;
        memcpy(&word, (const char *)bytes + at,
               length - at < sizeof word ? length - at : sizeof word);
        so_far = setl_hash_word(so_far ^ word) + so_far + length;
    }
    return so_far | 1;
}

/* The names that a file imports are in its first segment. */
static bool holds_setl_code(const struct dl_phdr_info *file)
{
    static const char name[] = "setl_module_start";
    const ElfW(Phdr) *segment = file->dlpi_phdr;
    while (segment->p_type != PT_LOAD)
        segment++;
    return memmem((const void *)(file->dlpi_addr + segment->p_vaddr), segment->p_filesz, name,
                  sizeof name);
}

static bool has_build_id(const struct dl_phdr_info *file)
{
    for (size_t i = 0; i < file->dlpi_phnum; i++) {
        const ElfW(Phdr) *segment = &file->dlpi_phdr[i];
        static const char note[] = {NT_GNU_BUILD_ID, 0, 0, 0, 'G', 'N', 'U', 0};
        if (segment->p_type == PT_NOTE && memmem((const void *)(file->dlpi_addr + segment->p_vaddr),
                                                 segment->p_filesz, note, sizeof note))
            return true;
    }
    return false;
}

/* The system's libraries may differ between machines, unlike the executable and those libraries of
 * packages that use the runtime. A file goes by the linker's hash, or else by its code and
 * constants.
 */
static int add_file(struct dl_phdr_info *file, size_t size, void *context)
{
    (void)size;
    uint64_t *fingerprint = context;
    if (*file->dlpi_name && !holds_setl_code(file))
        return 0;
    ElfW(Word) wanted = has_build_id(file) ? PT_NOTE : PT_LOAD;
    for (size_t i = 0; i < file->dlpi_phnum; i++) {
        const ElfW(Phdr) *segment = &file->dlpi_phdr[i];
        if (segment->p_type == wanted && !(segment->p_flags & PF_W))
            *fingerprint =
                setl_fingerprint(*fingerprint, (const void *)(file->dlpi_addr + segment->p_vaddr),
                                 segment->p_filesz);
    }
    return 0;
}

uint64_t setl_fingerprint_files(uint64_t so_far)
{
    dl_iterate_phdr(add_file, &so_far);
    return so_far;
}
