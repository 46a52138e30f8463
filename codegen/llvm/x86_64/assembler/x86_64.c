#include "codegen/llvm/x86_64/assembler/x86_64.h"

#include <string.h>

enum { PAGE_BYTES = 4096 };

const Register x86_argument_registers[] = {RDI, RSI, RDX, RCX, R8, R9};

static void on_registers(Section *code, uint32_t opcode, unsigned reg, Register other)
{
    x86_put(code, opcode, reg, 0, x86_register(other));
}

static void on_memory(Section *code, uint32_t opcode, unsigned reg, Register base, int32_t offset)
{
    x86_put(code, opcode, reg, 0, x86_memory(base, offset));
}

/* The code has a table of addresses after it, so that the linker sees each symbol just once. */
static void on_address_of(Section *code, uint32_t opcode, unsigned reg, Symbol *symbol)
{
    on_memory(code, opcode, reg, RIP, 0);
    PUSH(code->arena, symbol->address_wanted, code->size);
}

void x86_add_addresses(Image *image)
{
    Section *code = &image->sections[SECTION_CODE];
    section_align(code, sizeof(void *));
    FOR_EACH (symbol, image->symbols) {
        if (!symbol->address_wanted.count)
            continue;
        FOR_EACH (end, symbol->address_wanted)
            x86_aim(code, end, code->size);
        section_refer(code, code->size, symbol, 0);
        section_extend(code, sizeof(void *));
    }
}

void x86_move(Section *code, Register to, Register from)
{
    if (to != from)
        on_registers(code, WIDE | 0x8b, to, from);
}

void x86_move_number(Section *code, Register to, int64_t number)
{
    bool is_wide = number != (uint32_t)number;
    x86_put_short(code, (is_wide ? WIDE : 0) | 0xb8, to);
    section_append(code, &number, is_wide ? sizeof(int64_t) : sizeof(uint32_t));
}

void x86_move_if(Section *code, Condition condition, Register to, Register from)
{
    on_registers(code, WIDE | ESCAPE | 0x40 | condition, to, from);
}

void x86_move_flag(Section *code, Register to, Condition condition)
{
    x86_move_number(code, to, 0);
    on_registers(code, BYTE | ESCAPE | 0x90 | condition, 0, to);
}

void x86_move_to_real(Section *code, unsigned real, Register from)
{
    on_registers(code, PREFIX_66 | WIDE | ESCAPE | 0x6e, real, from);
}

void x86_move_from_real(Section *code, Register to, unsigned real)
{
    on_registers(code, PREFIX_66 | WIDE | ESCAPE | 0x7e, real, to);
}

void x86_move_address(Section *code, Register to, Register base, int32_t offset)
{
    if (offset)
        on_memory(code, WIDE | 0x8d, to, base, offset);
    else
        x86_move(code, to, base);
}

void x86_move_symbol(Section *code, Register to, Symbol *symbol)
{
    on_address_of(code, WIDE | 0x8b, to, symbol);
}

uint32_t x86_loading(unsigned bytes)
{
    static const uint32_t loads[] = {
        [1] = ESCAPE | 0xb6, [2] = ESCAPE | 0xb7, [4] = 0x8b, [8] = WIDE | 0x8b};
    return loads[bytes];
}

uint32_t x86_storing(unsigned bytes)
{
    static const uint32_t stores[] = {
        [1] = BYTE | 0x88, [2] = PREFIX_66 | 0x89, [4] = 0x89, [8] = WIDE | 0x89};
    return stores[bytes];
}

void x86_load(Section *code, unsigned bytes, Register to, Register base, int32_t offset)
{
    on_memory(code, x86_loading(bytes), to, base, offset);
}

void x86_store(Section *code, unsigned bytes, Register from, Register base, int32_t offset)
{
    on_memory(code, x86_storing(bytes), from, base, offset);
}

void x86_push(Section *code, Register from)
{
    x86_put_short(code, 0x50, from);
}

void x86_pop(Section *code, Register to)
{
    x86_put_short(code, 0x58, to);
}

static void on_reals(Section *code, uint32_t opcode, bool swaps)
{
    x86_move_to_real(code, swaps, RAX);
    x86_move_to_real(code, !swaps, RCX);
    on_registers(code, opcode, 0, 1);
}

bool x86_arithmetic(Section *code, LLVMOpcode opcode)
{
    /* A shift has a further opcode where the first register would be. */
    static const struct {
        uint32_t opcode;
        uint8_t shift;
    } opcodes[] = {
        [LLVMAdd] = {WIDE | 0x03, 0},
        [LLVMSub] = {WIDE | 0x2b, 0},
        [LLVMMul] = {WIDE | ESCAPE | 0xaf, 0},
        [LLVMAnd] = {WIDE | 0x23, 0},
        [LLVMOr] = {WIDE | 0x0b, 0},
        [LLVMXor] = {WIDE | 0x33, 0},
        [LLVMShl] = {WIDE | 0xd3, 4},
        [LLVMLShr] = {WIDE | 0xd3, 5},
        [LLVMAShr] = {WIDE | 0xd3, 7},
        [LLVMFAdd] = {PREFIX_F2 | ESCAPE | 0x58, 0},
        [LLVMFMul] = {PREFIX_F2 | ESCAPE | 0x59, 0},
        [LLVMFSub] = {PREFIX_F2 | ESCAPE | 0x5c, 0},
        [LLVMFDiv] = {PREFIX_F2 | ESCAPE | 0x5e, 0},
    };
    if (opcode >= COUNT_OF(opcodes) || !opcodes[opcode].opcode)
        return false;
    if (opcodes[opcode].shift) {
        on_registers(code, opcodes[opcode].opcode, opcodes[opcode].shift, RAX);
    } else if (opcodes[opcode].opcode & WIDE) {
        on_registers(code, opcodes[opcode].opcode, RAX, RCX);
    } else {
        on_reals(code, opcodes[opcode].opcode, false);
        x86_move_from_real(code, RAX, 0);
    }
    return true;
}

bool x86_compare_reals(Section *code, LLVMRealPredicate predicate)
{
    static const struct {
        LLVMRealPredicate predicate;
        uint8_t test;
        bool swaps;
    } opcodes[] = {{LLVMRealOEQ, 0, false}, {LLVMRealOLT, 1, false}, {LLVMRealOGT, 1, true},
                   {LLVMRealUNE, 4, false}, {LLVMRealOLE, 2, false}, {LLVMRealOGE, 2, true}};
    for (size_t i = 0; i < COUNT_OF(opcodes); i++)
        if (opcodes[i].predicate == predicate) {
            on_reals(code, PREFIX_F2 | ESCAPE | 0xc2, opcodes[i].swaps);
            x86_put_byte(code, opcodes[i].test);
            x86_move_from_real(code, RAX, 0);
            x86_keep_bits(code, 1);
            return true;
        }
    return false;
}

void x86_keep_bits(Section *code, unsigned count)
{
    if (count == 64)
        return;
    x86_put_byte(code, 0x25);
    x86_put_int32(code, (int32_t)((UINT64_C(1) << count) - 1));
}

void x86_real_of_integer(Section *code)
{
    on_registers(code, PREFIX_F2 | WIDE | ESCAPE | 0x2a, 0, RAX);
    x86_move_from_real(code, RAX, 0);
}

void x86_compare(Section *code)
{
    on_registers(code, WIDE | 0x3b, RAX, RCX);
}

Condition x86_condition(LLVMIntPredicate predicate)
{
    static const Condition conditions[] = {
        [LLVMIntEQ] = IF_EQUAL,        [LLVMIntNE] = IF_NOT_EQUAL, [LLVMIntUGT] = IF_ABOVE,
        [LLVMIntUGE] = IF_NOT_BELOW,   [LLVMIntULT] = IF_BELOW,    [LLVMIntULE] = IF_NOT_ABOVE,
        [LLVMIntSGT] = IF_GREATER,     [LLVMIntSGE] = IF_NOT_LESS, [LLVMIntSLT] = IF_LESS,
        [LLVMIntSLE] = IF_NOT_GREATER,
    };
    return conditions[predicate];
}

uint32_t x86_jump(Section *code, Condition condition)
{
    x86_put_short(code, condition == ALWAYS ? 0xe9 : ESCAPE | 0x80 | condition, 0);
    x86_put_int32(code, 0);
    return code->size;
}

void x86_aim(Section *code, uint32_t end, uint32_t target)
{
    int32_t distance = (int32_t)(target - end);
    memcpy(code->bytes + end - sizeof distance, &distance, sizeof distance);
}

void x86_call(Section *code, Register address)
{
    on_registers(code, 0xff, 2, address);
}

void x86_call_symbol(Section *code, Symbol *symbol)
{
    on_address_of(code, 0xff, 2, symbol);
}

void x86_return(Section *code)
{
    x86_put_byte(code, 0xc9);
    x86_put_byte(code, 0xc3);
}

void x86_trap(Section *code)
{
    x86_put_short(code, ESCAPE | 0x0b, 0);
}

/* Touches each page in turn, so that endless recursion cannot step over the protected one. */
static void take_pages(Section *code, uint32_t count)
{
    x86_move_number(code, RAX, count);
    uint32_t again = code->size;
    x86_move_address(code, RSP, RSP, (int32_t)sizeof(void *) - PAGE_BYTES);
    x86_push(code, RAX);
    on_registers(code, 0xff, 1, RAX); /* counts down */
    x86_aim(code, x86_jump(code, IF_NOT_EQUAL), again);
}

uint32_t x86_prologue(Section *code, uint32_t body, uint32_t frame_bytes)
{
    uint8_t bytes[2 * X86_PROLOGUE_ROOM];
    Section prologue = {code->arena, bytes, .capacity = sizeof bytes};
    x86_push(&prologue, RBP);
    x86_move(&prologue, RBP, RSP);
    if (frame_bytes < PAGE_BYTES)
        x86_move_address(&prologue, RSP, RSP, -(int32_t)frame_bytes);
    else
        take_pages(&prologue, (frame_bytes + PAGE_BYTES - 1) / PAGE_BYTES);
    memcpy(code->bytes + body - prologue.size, bytes, prologue.size);
    return body - prologue.size;
}
