/* Sections stay as they are, side by side. Only the tables of symbols and names are merged, so the
 * work is to renumber. */
#include "codegen/llvm/object/elf_join.h"

#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "codegen/llvm/object/elf_object.h"
#include "frontend/support/table.h"

/* The sections that the result begins with, after the null one. */
enum { NAMES = 1, SYMBOLS = 2 };

typedef struct {
    Elf64_Sym entry;
    uint32_t number; /* in the result */
} Symbol;

typedef struct {
    ElfObject elf;
    uint32_t *section_numbers; /* in the result; 0 for one that is not copied */
    Symbol **symbols;
} Input;

typedef struct {
    Arena *arena;
    FILE *out;
    LIST(Elf64_Shdr) sections;
    LIST(char) names;
    LIST(Symbol *) symbols;
    Table globals;
} Joiner;

static uint32_t add_name(Joiner *j, const char *name)
{
    uint32_t offset = j->names.count;
    if (offset && !*name)
        return 0;
    do
        PUSH(j->arena, j->names, *name);
    while (*name++);
    return offset;
}

static void write_section(const Joiner *j, Elf64_Shdr *section, const void *contents)
{
    while (ftell(j->out) % _Alignof(max_align_t))
        fputc(0, j->out);
    section->sh_offset = ftell(j->out);
    if (section->sh_type != SHT_NOBITS && section->sh_size)
        fwrite(contents, 1, section->sh_size, j->out);
}

static void add_sections(Joiner *j, Input *input)
{
    input->section_numbers = NEW_ARRAY(j->arena, uint32_t, input->elf.section_count);
    for (size_t i = 1; i < input->elf.section_count; i++) {
        Elf64_Shdr section = input->elf.sections[i];
        assert(section.sh_type != SHT_GROUP);
        const char *name = elf_section_name(&input->elf, &section);
        if (section.sh_type == SHT_SYMTAB || section.sh_type == SHT_STRTAB ||
            strstr(name, ".debug_"))
            continue;
        section.sh_name = add_name(j, name);
        input->section_numbers[i] = j->sections.count;
        PUSH(j->arena, j->sections, section);
    }
}

/* NULL for one of a section that is not copied. A definition takes the place of mere mentions. */
static Symbol *add_symbol(Joiner *j, const Input *input, Elf64_Sym entry)
{
    const char *name = elf_symbol_name(&input->elf, &entry);
    if (entry.st_shndx != SHN_UNDEF && entry.st_shndx < SHN_LORESERVE) {
        entry.st_shndx = input->section_numbers[entry.st_shndx];
        if (!entry.st_shndx)
            return NULL;
    }
    bool is_global = ELF64_ST_BIND(entry.st_info) != STB_LOCAL;
    Symbol *symbol = is_global ? table_get(&j->globals, name) : NULL;
    if (symbol && entry.st_shndx == SHN_UNDEF)
        return symbol;
    entry.st_name = symbol ? symbol->entry.st_name : add_name(j, name);
    if (!symbol) {
        symbol = NEW(j->arena, Symbol);
        PUSH(j->arena, j->symbols, symbol);
    }
    if (is_global)
        table_put(j->arena, &j->globals, name, symbol);
    if (ELF64_ST_VISIBILITY(entry.st_other) == STV_HIDDEN && entry.st_shndx != SHN_UNDEF) {
        entry.st_info = ELF64_ST_INFO(STB_LOCAL, ELF64_ST_TYPE(entry.st_info));
        entry.st_other = STV_DEFAULT;
    }
    symbol->entry = entry;
    return symbol;
}

static Input read_input(Joiner *j, LLVMMemoryBufferRef object)
{
    Input input;
    size_t size = LLVMGetBufferSize(object);
    bool is_elf =
        elf_open(&input.elf, arena_copy(j->arena, LLVMGetBufferStart(object), size), size);
    assert(is_elf);
    LLVMDisposeMemoryBuffer(object);
    add_sections(j, &input);
    input.symbols = NEW_ARRAY(j->arena, Symbol *, input.elf.symbol_count);
    for (size_t i = 1; i < input.elf.symbol_count; i++)
        input.symbols[i] = add_symbol(j, &input, input.elf.symbols[i]);
    return input;
}

/* The local ones must come first. */
static void write_symbols(Joiner *j)
{
    Elf64_Sym *entries = NEW_ARRAY(j->arena, Elf64_Sym, j->symbols.count + 1);
    Elf64_Shdr *table = &j->sections.items[SYMBOLS];
    uint32_t count = 1;
    for (int is_global = 0; is_global <= 1; is_global++) {
        table->sh_info = count;
        FOR_EACH (symbol, j->symbols)
            if ((ELF64_ST_BIND(symbol->entry.st_info) != STB_LOCAL) == is_global) {
                symbol->number = count;
                entries[count++] = symbol->entry;
            }
    }
    table->sh_size = count * sizeof *entries;
    write_section(j, table, entries);
}

static void renumber(const Input *input, Elf64_Shdr *section, Elf64_Rela *relocations)
{
    section->sh_link = SYMBOLS;
    section->sh_info = input->section_numbers[section->sh_info];
    for (size_t i = 0; i < section->sh_size / sizeof *relocations; i++) {
        Elf64_Xword *info = &relocations[i].r_info;
        *info = ELF64_R_INFO(input->symbols[ELF64_R_SYM(*info)]->number, ELF64_R_TYPE(*info));
    }
}

static void copy_sections(const Joiner *j, const Input *input)
{
    for (size_t i = 1; i < input->elf.section_count; i++) {
        if (!input->section_numbers[i])
            continue;
        Elf64_Shdr *section = &j->sections.items[input->section_numbers[i]];
        void *contents = elf_contents(&input->elf, section);
        if (section->sh_type == SHT_RELA)
            renumber(input, section, contents);
        write_section(j, section, contents);
    }
}

static void add_tables(Joiner *j)
{
    PUSH(j->arena, j->sections, (Elf64_Shdr){.sh_name = add_name(j, "")});
    PUSH(j->arena, j->sections,
         (Elf64_Shdr){add_name(j, ".strtab"), SHT_STRTAB, .sh_addralign = 1});
    PUSH(j->arena, j->sections,
         (Elf64_Shdr){add_name(j, ".symtab"), SHT_SYMTAB, .sh_link = NAMES,
                      .sh_addralign = _Alignof(Elf64_Sym), .sh_entsize = sizeof(Elf64_Sym)});
}

/* Gives the file's header. */
static Elf64_Ehdr write_file(Joiner *j, const Input *inputs, size_t count)
{
    Elf64_Ehdr header = *(const Elf64_Ehdr *)inputs[0].elf.bytes;
    fwrite(&header, sizeof header, 1, j->out);
    write_symbols(j);
    for (size_t i = 0; i < count; i++)
        copy_sections(j, &inputs[i]);
    j->sections.items[NAMES].sh_size = j->names.count;
    write_section(j, &j->sections.items[NAMES], j->names.items);
    Elf64_Shdr table = {.sh_size = j->sections.count * sizeof(Elf64_Shdr)};
    write_section(j, &table, j->sections.items);
    assert(j->sections.count < SHN_LORESERVE);
    header.e_shoff = table.sh_offset;
    header.e_shnum = j->sections.count;
    header.e_shstrndx = NAMES;
    return header;
}

LLVMMemoryBufferRef elf_join(LLVMMemoryBufferRef *objects, size_t count)
{
    char *bytes = NULL;
    size_t size = 0;
    Joiner j = {arena_new(), .out = open_memstream(&bytes, &size)};
    Input *inputs = NEW_ARRAY(j.arena, Input, count);
    add_tables(&j);
    for (size_t i = 0; i < count; i++)
        inputs[i] = read_input(&j, objects[i]);
    Elf64_Ehdr header = j.out ? write_file(&j, inputs, count) : (Elf64_Ehdr){0};
    if (!j.out || ferror(j.out) || fclose(j.out) != 0) {
        fputs("error: out of memory while compiling\n", stderr);
        exit(1);
    }
    memcpy(bytes, &header, sizeof header);
    LLVMMemoryBufferRef joined = LLVMCreateMemoryBufferWithMemoryRangeCopy(bytes, size, "");
    free(bytes);
    arena_free(j.arena);
    return joined;
}
