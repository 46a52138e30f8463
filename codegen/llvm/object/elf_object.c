/* Finds the tables of an ELF file, checking their bounds. */
#include "codegen/llvm/object/elf_object.h"

#include <string.h>

static bool holds(const ElfObject *elf, uint64_t offset, uint64_t size)
{
    return offset <= elf->size && size <= elf->size - offset;
}

static bool find_symbols(ElfObject *elf, uint32_t table_type)
{
    for (size_t i = 0; i < elf->section_count; i++) {
        const Elf64_Shdr *section = &elf->sections[i];
        if (section->sh_type != SHT_NOBITS && !holds(elf, section->sh_offset, section->sh_size))
            return false;
        if (section->sh_type != table_type)
            continue;
        if (section->sh_link >= elf->section_count)
            return false;
        elf->symbols = elf_contents(elf, section);
        elf->symbol_count = section->sh_size / sizeof(Elf64_Sym);
        elf->symbol_names = &elf->sections[section->sh_link];
    }
    return true;
}

bool elf_open(ElfObject *elf, char *bytes, size_t size)
{
    *elf = (ElfObject){.bytes = bytes, .size = size};
    const Elf64_Ehdr *header = (const Elf64_Ehdr *)bytes;
    if (size < sizeof *header || memcmp(bytes, ELFMAG, SELFMAG) != 0 ||
        header->e_ident[EI_CLASS] != ELFCLASS64 || header->e_shstrndx >= header->e_shnum ||
        !holds(elf, header->e_shoff, header->e_shnum * sizeof(Elf64_Shdr)))
        return false;
    elf->sections = (Elf64_Shdr *)(bytes + header->e_shoff);
    elf->section_count = header->e_shnum;
    elf->section_names = &elf->sections[header->e_shstrndx];
    return find_symbols(elf, header->e_type == ET_DYN ? SHT_DYNSYM : SHT_SYMTAB);
}

void *elf_contents(const ElfObject *elf, const Elf64_Shdr *section)
{
    return elf->bytes + section->sh_offset;
}

static const char *name_in(const ElfObject *elf, const Elf64_Shdr *names, uint32_t offset)
{
    bool is_inside = names->sh_type == SHT_STRTAB && offset < names->sh_size;
    return is_inside ? elf->bytes + names->sh_offset + offset : "";
}

const char *elf_section_name(const ElfObject *elf, const Elf64_Shdr *section)
{
    return name_in(elf, elf->section_names, section->sh_name);
}

const char *elf_symbol_name(const ElfObject *elf, const Elf64_Sym *symbol)
{
    return name_in(elf, elf->symbol_names, symbol->st_name);
}

Elf64_Shdr *elf_section(const ElfObject *elf, const char *name)
{
    for (size_t i = 0; i < elf->section_count; i++)
        if (strcmp(elf_section_name(elf, &elf->sections[i]), name) == 0)
            return &elf->sections[i];
    return NULL;
}
