/* Only LLVM knows where instructions end up, and its C API tells nobody but the DWARF line table.
 * So we decode that table, append the finished map to the file, and point the header of the
 * placeholder's section at it. The placeholder's one relocation supplies the code's address. */
#include "codegen/llvm/object/code_map_writer.h"

#include <assert.h>

#include "codegen/llvm/lower/empty_code_map.h"
#include "codegen/llvm/object/elf_object.h"
#include "runtime/core/code_map.h"

/* The opcodes of a DWARF 4 line program that matter to addresses and discriminators. */
enum { OP_EXTENDED = 0, OP_COPY = 1, OP_ADVANCE_PC = 2, OP_CONST_ADD_PC = 8, OP_FIXED_ADVANCE = 9 };
enum { OP_END_SEQUENCE = 1, OP_SET_ADDRESS = 2, OP_SET_DISCRIMINATOR = 4 };

typedef struct __attribute__((packed)) {
    uint32_t length;
    uint16_t version;
    uint32_t header_length;
    uint8_t instruction_length;
    uint8_t operations_per_instruction;
    uint8_t default_is_statement;
    int8_t line_base;
    uint8_t line_range;
    uint8_t opcode_base;
    uint8_t operand_counts[];
} LineHeader;

typedef struct {
    Arena *arena;
    const LineHeader *header;
    const uint8_t *at;
    const Elf64_Rela *relocation; /* that of the next OP_SET_ADDRESS */
    CodeRow row;
    LIST(CodeRow) rows;
} LineReader;

static uint64_t read_number(LineReader *reader)
{
    uint64_t number = 0;
    for (int shift = 0;; shift += 7) {
        uint8_t byte = *reader->at++;
        number |= (uint64_t)(byte & 0x7f) << shift;
        if (byte < 0x80)
            return number;
    }
}

static void emit_row(LineReader *reader)
{
    uint32_t count = reader->rows.count;
    if (count && reader->rows.items[count - 1].offset == reader->row.offset)
        reader->rows.count = --count;
    if (reader->row.site != (count ? reader->rows.items[count - 1].site : 0))
        PUSH(reader->arena, reader->rows, reader->row);
    reader->row.site = 0;
}

static void run_extended_opcode(LineReader *reader)
{
    uint64_t length = read_number(reader);
    const uint8_t *next = reader->at + length;
    uint8_t opcode = *reader->at++;
    if (opcode == OP_END_SEQUENCE)
        emit_row(reader);
    else if (opcode == OP_SET_ADDRESS)
        reader->row.offset = reader->relocation++->r_addend;
    else if (opcode == OP_SET_DISCRIMINATOR)
        reader->row.site = read_number(reader);
    reader->at = next;
}

static void run_opcode(LineReader *reader)
{
    const LineHeader *header = reader->header;
    uint8_t opcode = *reader->at++;
    if (opcode >= header->opcode_base) {
        reader->row.offset += (opcode - header->opcode_base) / header->line_range;
        emit_row(reader);
        return;
    }
    switch (opcode) {
    case OP_EXTENDED:
        run_extended_opcode(reader);
        break;
    case OP_COPY:
        emit_row(reader);
        break;
    case OP_ADVANCE_PC:
        reader->row.offset += read_number(reader);
        break;
    case OP_CONST_ADD_PC:
        reader->row.offset += (UINT8_MAX - header->opcode_base) / header->line_range;
        break;
    case OP_FIXED_ADVANCE:
        reader->row.offset += reader->at[0] | reader->at[1] << 8;
        reader->at += 2;
        break;
    default:
        for (int i = 0; i < header->operand_counts[opcode - 1]; i++)
            read_number(reader);
    }
}

static void read_line_table(LineReader *reader, const ElfObject *elf)
{
    const Elf64_Shdr *table = elf_section(elf, ".debug_line");
    const Elf64_Shdr *relocations = elf_section(elf, ".rela.debug_line");
    if (!table || !relocations)
        return;
    const uint8_t *start = elf_contents(elf, table);
    reader->header = (const LineHeader *)start;
    assert(reader->header->version == 4);
    reader->relocation = elf_contents(elf, relocations);
    reader->at = start + offsetof(LineHeader, instruction_length) + reader->header->header_length;
    while (reader->at < start + table->sh_size)
        run_opcode(reader);
}

static void drop_dwarf(const ElfObject *elf)
{
    for (size_t i = 0; i < elf->section_count; i++) {
        if (strstr(elf_section_name(elf, &elf->sections[i]), ".debug_")) {
            elf->sections[i].sh_size = 0;
            elf->sections[i].sh_flags &= ~(SHF_MERGE | SHF_STRINGS);
        }
    }
}

/* Points the placeholder's relocation at the start of the code, and gives the code's size. */
static uint64_t relocate_to_code(const ElfObject *elf)
{
    Elf64_Rela *relocation = elf_contents(elf, elf_section(elf, ".rela" CODE_MAP_SECTION));
    const Elf64_Sym *anchor = &elf->symbols[ELF64_R_SYM(relocation->r_info)];
    relocation->r_addend = -(Elf64_Sxword)anchor->st_value;
    return elf->sections[anchor->st_shndx].sh_size;
}

LLVMMemoryBufferRef code_map_fill(LLVMMemoryBufferRef object, bool keeps_dwarf)
{
    LineReader reader = {.arena = arena_new()};
    size_t size = LLVMGetBufferSize(object);
    ElfObject elf;
    bool is_elf = elf_open(&elf, arena_copy(reader.arena, LLVMGetBufferStart(object), size), size);
    assert(is_elf);
    LLVMDisposeMemoryBuffer(object);
    read_line_table(&reader, &elf);
    if (!keeps_dwarf)
        drop_dwarf(&elf);

    SetlCodeMap map = {.abi_version = SETL_ABI_VERSION,
                       .row_count = reader.rows.count,
                       .code_size = relocate_to_code(&elf)};
    Elf64_Shdr *section = elf_section(&elf, CODE_MAP_SECTION);
    section->sh_offset = (size + _Alignof(SetlCodeMap) - 1) & -_Alignof(SetlCodeMap);
    section->sh_size = sizeof map + map.row_count * sizeof(CodeRow);

    size_t new_size = section->sh_offset + section->sh_size;
    char *bytes = memcpy(arena_allocate(reader.arena, new_size), elf.bytes, size);
    memcpy(bytes + section->sh_offset, &map, sizeof map);
    if (map.row_count)
        memcpy(bytes + section->sh_offset + sizeof map, reader.rows.items,
               map.row_count * sizeof(CodeRow));
    object = LLVMCreateMemoryBufferWithMemoryRangeCopy(bytes, new_size, "");
    arena_free(reader.arena);
    return object;
}
