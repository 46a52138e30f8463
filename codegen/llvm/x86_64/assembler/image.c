#include "codegen/llvm/x86_64/assembler/image.h"

#include <elf.h>
#include <string.h>

#include "codegen/llvm/x86_64/assembler/x86_64.h"

/* The file's further sections. Each of ours is also the symbol of the same number. */
enum {
    CODE_RELOCATIONS = SECTION_COUNT,
    DATA_RELOCATIONS,
    SYMBOL_TABLE,
    NAME_TABLE,
    FILE_SECTIONS,
};

void section_grow(Section *section, size_t more)
{
    enum { LEAST_CAPACITY = 1024 };
    section->capacity = 2 * section->size + more + LEAST_CAPACITY;
    uint8_t *larger = arena_allocate(section->arena, section->capacity);
    if (section->size)
        memcpy(larger, section->bytes, section->size);
    section->bytes = larger;
}

void section_append(Section *section, const void *bytes, size_t length)
{
    if (length)
        memcpy(section_extend(section, length), bytes, length);
}

void section_align(Section *section, uint32_t alignment)
{
    if (section->size % alignment)
        section_extend(section, alignment - section->size % alignment);
}

void section_refer(Section *section, uint32_t offset, const Symbol *symbol, int64_t addend)
{
    PUSH(section->arena, section->references, (Reference){offset, symbol, addend});
}

Image image_new(Arena *arena)
{
    return (Image){
        arena, .sections = {[SECTION_CODE] = {.arena = arena}, [SECTION_DATA] = {.arena = arena}}};
}

Symbol *image_symbol(Image *image, LLVMValueRef global)
{
    Symbol *symbol = pointer_map_note(image->arena, &image->symbol_of, global, sizeof *symbol);
    if (!symbol->global) {
        symbol->global = global;
        PUSH(image->arena, image->symbols, symbol);
    }
    return symbol;
}

static uint32_t add_name(Section *names, const char *name, size_t length)
{
    memcpy(section_extend(names, length + 1), name, length);
    return names->size - length - 1;
}

static void list_symbol(Symbol *symbol, Section *table, Section *names)
{
    LLVMLinkage linkage = LLVMGetLinkage(symbol->global);
    if (linkage == LLVMPrivateLinkage || linkage == LLVMInternalLinkage)
        return;
    static const uint8_t types[] = {[SECTION_CODE] = STT_FUNC, [SECTION_DATA] = STT_OBJECT};
    size_t length;
    const char *name = LLVMGetValueName2(symbol->global, &length);
    unsigned binding = linkage == LLVMWeakAnyLinkage ? STB_WEAK : STB_GLOBAL;
    Elf64_Sym entry = {.st_name = add_name(names, name, length),
                       .st_info = ELF64_ST_INFO(binding, types[symbol->section]),
                       .st_shndx = symbol->section,
                       .st_value = symbol->offset,
                       .st_size = symbol->size};
    symbol->index = table->size / sizeof entry;
    section_append(table, &entry, sizeof entry);
}

static void list_symbols(const Image *image, Section *table, Section *names)
{
    section_extend(table, sizeof(Elf64_Sym));
    for (SectionId id = SECTION_CODE; id < SECTION_COUNT; id++)
        section_append(
            table, &(Elf64_Sym){.st_info = ELF64_ST_INFO(STB_LOCAL, STT_SECTION), .st_shndx = id},
            sizeof(Elf64_Sym));
    FOR_EACH (symbol, image->symbols)
        list_symbol(symbol, table, names);
}

static void list_relocations(const Section *section, Section *table)
{
    FOR_EACH (reference, section->references) {
        const Symbol *symbol = reference.symbol;
        uint32_t index = symbol->section ? symbol->section : symbol->index;
        Elf64_Rela entry = {reference.offset, ELF64_R_INFO(index, X86_ADDRESS_RELOCATION),
                            reference.addend + symbol->offset};
        section_append(table, &entry, sizeof entry);
    }
}

#define RELOCATIONS_OF(id)      \
    {.sh_type = SHT_RELA,       \
     .sh_flags = SHF_INFO_LINK, \
     .sh_link = SYMBOL_TABLE,   \
     .sh_info = id,             \
     .sh_entsize = sizeof(Elf64_Rela)}

static const struct {
    const char *name;
    Elf64_Shdr header;
} models[FILE_SECTIONS] = {
    [SECTION_CODE] = {".text", {.sh_type = SHT_PROGBITS, .sh_flags = SHF_ALLOC | SHF_EXECINSTR}},
    [SECTION_DATA] = {".data", {.sh_type = SHT_PROGBITS, .sh_flags = SHF_ALLOC | SHF_WRITE}},
    [CODE_RELOCATIONS] = {".rela.text", RELOCATIONS_OF(SECTION_CODE)},
    [DATA_RELOCATIONS] = {".rela.data", RELOCATIONS_OF(SECTION_DATA)},
    [SYMBOL_TABLE] = {".symtab",
                      {.sh_type = SHT_SYMTAB,
                       .sh_link = NAME_TABLE,
                       .sh_info = SECTION_COUNT,
                       .sh_entsize = sizeof(Elf64_Sym)}},
    [NAME_TABLE] = {".strtab", {.sh_type = SHT_STRTAB}},
};

static const Elf64_Ehdr file_header = {
    .e_ident = {ELFMAG0, ELFMAG1, ELFMAG2, ELFMAG3, ELFCLASS64, ELFDATA2LSB, EV_CURRENT},
    .e_type = ET_REL,
    .e_machine = X86_ELF_MACHINE,
    .e_version = EV_CURRENT,
    .e_shoff = sizeof(Elf64_Ehdr),
    .e_ehsize = sizeof(Elf64_Ehdr),
    .e_shentsize = sizeof(Elf64_Shdr),
    .e_shnum = FILE_SECTIONS,
    .e_shstrndx = NAME_TABLE,
};

/* The table of names comes last, so it is complete by its turn. */
static LLVMMemoryBufferRef join_sections(Arena *arena, Section *sections)
{
    Elf64_Shdr headers[FILE_SECTIONS] = {0};
    size_t size = sizeof file_header + sizeof headers;
    for (size_t id = SECTION_CODE; id < FILE_SECTIONS; id++) {
        Elf64_Shdr *header = &headers[id];
        *header = models[id].header;
        header->sh_name = add_name(&sections[NAME_TABLE], models[id].name, strlen(models[id].name));
        header->sh_addralign = SECTION_ALIGNMENT;
        header->sh_offset = (size + SECTION_ALIGNMENT - 1) & -SECTION_ALIGNMENT;
        header->sh_size = sections[id].size;
        size = header->sh_offset + header->sh_size;
    }
    char *file = arena_allocate(arena, size);
    memcpy(mempcpy(file, &file_header, sizeof file_header), headers, sizeof headers);
    for (size_t id = SECTION_CODE; id < FILE_SECTIONS; id++)
        if (sections[id].size)
            memcpy(file + headers[id].sh_offset, sections[id].bytes, sections[id].size);
    return LLVMCreateMemoryBufferWithMemoryRangeCopy(file, size, "");
}

LLVMMemoryBufferRef image_write(Image *image)
{
    Section sections[FILE_SECTIONS];
    for (size_t id = 0; id < FILE_SECTIONS; id++)
        sections[id] = id < SECTION_COUNT ? image->sections[id] : (Section){.arena = image->arena};
    add_name(&sections[NAME_TABLE], "", 0);
    list_symbols(image, &sections[SYMBOL_TABLE], &sections[NAME_TABLE]);
    list_relocations(&sections[SECTION_CODE], &sections[CODE_RELOCATIONS]);
    list_relocations(&sections[SECTION_DATA], &sections[DATA_RELOCATIONS]);
    return join_sections(image->arena, sections);
}
