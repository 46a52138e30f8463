/* Moves between registers, slots and constants. */
#include <string.h>

#include "codegen/llvm/x86_64/warm/emitter.h"

static uint32_t bytes_of(Yield yield)
{
    return yield == GIVES_LANES   ? VECTOR_BYTES
           : yield == GIVES_BYTES ? VECTOR_BYTES / 2
                                  : WORD_BYTES;
}

void put_instruction(Emitter *e, uint32_t opcode, unsigned reg, unsigned second, Source source)
{
    x86_put(e->code, opcode, reg, second, source.x86);
    if (source.pooled)
        PUSH(e->g->arena, e->pool_uses, (PoolUse){e->code->size, source.pooled});
}

/* Its distance to the pool counts from one byte further on. */
void put_last_byte(Emitter *e, Source source, uint8_t byte)
{
    if (source.pooled)
        memcpy(e->code->bytes + e->code->size - sizeof(int32_t), &(int32_t){-1}, sizeof(int32_t));
    x86_put_byte(e->code, byte);
}

/* A constant's version is its offset there. Some instructions read more than a real. */
void write_pool(Emitter *e)
{
    FOR_EACH (use, e->pool_uses) {
        Node *constant = use.constant;
        if (!constant->version) {
            uint32_t bytes = is_word(constant) ? WORD_BYTES : VECTOR_BYTES;
            section_align(e->code, bytes);
            constant->version = e->code->size;
            section_append(e->code, is_word(constant) ? &constant->ones : constant->lanes, bytes);
        }
        int32_t bias;
        memcpy(&bias, e->code->bytes + use.end - sizeof bias, sizeof bias);
        x86_aim(e->code, use.end, constant->version + bias);
    }
}

Spot slot_of(Emitter *e, Node *value)
{
    Life *life = value->life;
    if (!life->slot)
        life->slot = NEW(e->g->arena, Slot);
    if (!life->slot->offset)
        life->slot->offset = take_room(e->g, bytes_of(value->yield),
                                       value->yield > GIVES_REAL ? SECTION_ALIGNMENT : WORD_BYTES);
    return (Spot){NO_REGISTER, .offset = life->slot->offset};
}

Spot spot_of(Emitter *e, Node *value)
{
    if (is_constant_node(value))
        return (Spot){NO_REGISTER, .constant = value};
    return value->life->reg != NO_REGISTER ? spot_in(value->life->reg) : slot_of(e, value);
}

static uint32_t vector_move(Yield yield)
{
    return yield == GIVES_LANES ? ON_LANES : yield == GIVES_BYTES ? ON_BYTES : ON_REAL;
}

static void load_constant(Emitter *e, Register to, Node *constant)
{
    if (constant->op == N_NUMBER && constant->number < 0 && constant->is_modest) {
        x86_put(e->code, WIDE | 0xc7, 0, 0, x86_register(to));
        x86_put_int32(e->code, (int32_t)constant->number);
    } else if (constant->op == N_NUMBER) {
        x86_move_number(e->code, to, constant->number);
    } else if (constant->op == N_FRAME) {
        x86_move_address(e->code, to, RBP, (int32_t)constant->number);
    } else if (constant->op == N_SYMBOL) {
        x86_move_symbol(e->code, to, constant->symbol);
        x86_move_address(e->code, to, to, (int32_t)constant->number);
    } else if (memcmp(constant->lanes, (uint64_t[LANES]){0}, VECTOR_BYTES) == 0) {
        x86_put(e->code, ON_BYTES | VXOR, to, to, x86_register(to));
    } else {
        put_instruction(e, vector_move(constant->yield) | VMOV_LOAD, to, 0,
                        (Source){x86_memory(RIP, 0), constant});
    }
}

static void move_to_register(Emitter *e, Register to, Spot from, Yield yield)
{
    enum { VMOVAPD = 0x28 };
    if (from.constant)
        load_constant(e, to, from.constant);
    else if (from.reg == NO_REGISTER && to < XMM0)
        x86_load(e->code, WORD_BYTES, to, RBP, from.offset);
    else if (from.reg == NO_REGISTER)
        x86_put(e->code, vector_move(yield) | VMOV_LOAD, to, 0, x86_memory(RBP, from.offset));
    else if (to < XMM0)
        x86_move(e->code, to, from.reg);
    else if (to != from.reg)
        x86_put(e->code, (yield == GIVES_LANES ? ON_LANES : ON_BYTES) | VMOVAPD, to, 0,
                x86_register(from.reg));
}

/* One from slot to slot goes through XMM15, since R11 may be breaking a cycle. */
void make_move(Emitter *e, Move move)
{
    if (move.to.reg != NO_REGISTER) {
        move_to_register(e, move.to.reg, move.from, move.yield);
        return;
    }
    X86Operand slot = x86_memory(RBP, move.to.offset);
    const Node *constant = move.from.constant;
    if (constant && constant->op == N_NUMBER && constant->is_modest) {
        x86_put(e->code, WIDE | 0xc7, 0, 0, slot);
        x86_put_int32(e->code, (int32_t)constant->number);
        return;
    }
    Register from = move.from.reg;
    if (from == NO_REGISTER)
        move_to_register(e, from = constant && is_word(constant) ? R11 : XMM15, move.from,
                         move.yield);
    x86_put(e->code, from < XMM0 ? x86_storing(WORD_BYTES) : vector_move(move.yield) | VMOV_STORE,
            from, 0, slot);
}

static bool is_same_spot(Spot a, Spot b)
{
    return a.reg == b.reg && a.offset == b.offset && a.constant == b.constant;
}

void plan_move(Emitter *e, Spot to, Spot from, Yield yield)
{
    if (!is_same_spot(to, from))
        PUSH(e->g->arena, e->moves, (Move){to, from, yield});
}

static bool is_still_read(Moves moves, Spot spot)
{
    FOR_EACH (move, moves)
        if (is_same_spot(move.from, spot))
            return true;
    return false;
}

/* Makes those that overwrite nothing which is still to be read. */
static bool make_free_moves(Emitter *e, Moves *moves)
{
    uint32_t before = moves->count;
    for (uint32_t i = moves->count; i--;) {
        if (is_still_read(*moves, moves->items[i].to))
            continue;
        make_move(e, moves->items[i]);
        moves->items[i] = moves->items[--moves->count];
    }
    return moves->count < before;
}

static void break_cycle(Emitter *e, Moves moves)
{
    Move *move = &moves.items[0];
    Spot spare = spot_in(move->yield == GIVES_WORD ? R11 : XMM14);
    make_move(e, (Move){spare, move->from, move->yield});
    move->from = spare;
}

/* Constants come last, when nothing is left to read. */
void make_planned_moves(Emitter *e)
{
    Moves copies = {.items = e->moves.items};
    FOR_EACH (move, e->moves)
        if (!move.from.constant) {
            e->moves.items[move_at] = copies.items[copies.count];
            copies.items[copies.count++] = move;
        }
    uint32_t first_constant = copies.count;
    while (copies.count)
        if (!make_free_moves(e, &copies))
            break_cycle(e, copies);
    for (uint32_t i = first_constant; i < e->moves.count; i++)
        make_move(e, e->moves.items[i]);
    e->moves.count = 0;
}
