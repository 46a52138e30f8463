/* An object file in the making: code, data, and the symbols that they define and refer to. */
#ifndef SETL_IMAGE_H
#define SETL_IMAGE_H

#include <llvm-c/Core.h>

#include "codegen/llvm/x86_64/assembler/pointer_map.h"

typedef enum { SECTION_NONE, SECTION_CODE, SECTION_DATA, SECTION_COUNT } SectionId;

typedef struct {
    LLVMValueRef global;
    SectionId section; /* none while it is not defined */
    uint32_t offset, size;
    uint32_t index;                /* in the file's table */
    LIST(uint32_t) address_wanted; /* the ends of instructions that read its address */
} Symbol;

/* The word at `offset` is to be an address. */
typedef struct {
    uint32_t offset;
    const Symbol *symbol;
    int64_t addend;
} Reference;

typedef struct {
    Arena *arena;
    uint8_t *bytes;
    uint32_t size, capacity;
    LIST(Reference) references;
} Section;

typedef struct {
    Arena *arena;
    Section sections[SECTION_COUNT];
    PointerMap symbol_of;
    LIST(Symbol *) symbols;
} Image;

enum { SECTION_ALIGNMENT = 16 };

void section_grow(Section *section, size_t more);

/* Adds zeros, and gives their address, which holds until the next addition. */
static inline uint8_t *section_extend(Section *section, size_t length)
{
    if (section->capacity - section->size < length)
        section_grow(section, length);
    section->size += length;
    return section->bytes + section->size - length;
}

void section_append(Section *section, const void *bytes, size_t length);
void section_align(Section *section, uint32_t alignment);
void section_refer(Section *section, uint32_t offset, const Symbol *symbol, int64_t addend);

Image image_new(Arena *arena);
Symbol *image_symbol(Image *image, LLVMValueRef global);

/* As a relocatable ELF file. */
LLVMMemoryBufferRef image_write(Image *image);

#endif
