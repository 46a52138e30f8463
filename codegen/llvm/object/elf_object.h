/* The sections and symbols of a 64-bit ELF file in memory, which may be changed in place. LLVM's C
 * API only reads them, and shows neither section headers nor addends. */
#ifndef SETL_ELF_OBJECT_H
#define SETL_ELF_OBJECT_H

#include <elf.h>

#include "frontend/support/arena.h"

typedef struct {
    char *bytes;
    size_t size;
    Elf64_Shdr *sections;
    size_t section_count;
    const Elf64_Shdr *section_names;
    Elf64_Sym *symbols; /* the dynamic ones, of a shared library */
    size_t symbol_count;
    const Elf64_Shdr *symbol_names;
} ElfObject;

/* `bytes` are aligned, and followed by a zero. False unless they are such a file, and all of its
 * sections lie inside it. */
bool elf_open(ElfObject *elf, char *bytes, size_t size);

/* NULL if there is none of that name. */
Elf64_Shdr *elf_section(const ElfObject *elf, const char *name);
void *elf_contents(const ElfObject *elf, const Elf64_Shdr *section);

const char *elf_section_name(const ElfObject *elf, const Elf64_Shdr *section);
const char *elf_symbol_name(const ElfObject *elf, const Elf64_Sym *symbol);

#endif
