/* Both sides of a call, and the frame. The registers that a function must keep are saved below all
 * else in it, once it is known which it has taken. */
#include <string.h>

#include "codegen/llvm/x86_64/warm/emitter.h"

enum { SAVING_ROOM = 5 * 7, RETURNING_ROOM = SAVING_ROOM + 2 };

void receive_parameters(Emitter *e, const NodeBlock *entry)
{
    FOR_EACH (node, entry->nodes) {
        if (node->op == N_PARAMETER && !node->bytes) {
            hold(e, node->number, node, false);
        } else if (node->op == N_PARAMETER) {
            node->life->slot = NEW(e->g->arena, Slot);
            node->life->slot->offset = (int32_t)node->number;
        }
    }
}

/* C's code is slow on some processors while the upper lanes are in use. */
static void clear_upper_lanes(Emitter *e)
{
    static const uint8_t vzeroupper[] = {0xc5, 0xf8, 0x77};
    if (e->g->has_lanes)
        section_append(e->code, vzeroupper, sizeof vzeroupper);
}

/* Gives the bytes that it has pushed. Pushing meets the protected page, however many they are. */
static int32_t push_arguments(Emitter *e, const Node *call)
{
    Passing passing = {0};
    Nodes stacked = {0};
    for (uint32_t i = 1; i < call->in.count; i++)
        if (next_passage(&passing, !is_word(input(call, i))).way == ON_STACK)
            PUSH(e->g->arena, stacked, input(call, i));
    uint32_t padding = stacked.count % 2;
    if (padding)
        x86_push(e->code, RAX);
    for (uint32_t i = stacked.count; i--;) {
        Node *value = stacked.items[i];
        make_move(e,
                  (Move){spot_in(is_word(value) ? R11 : XMM15), spot_of(e, value), value->yield});
        if (!is_word(value))
            x86_put(e->code, VMOVQ_OUT, XMM15, 0, x86_register(R11));
        x86_push(e->code, R11);
    }
    return (int32_t)((stacked.count + padding) * WORD_BYTES);
}

static void plan_arguments(Emitter *e, const Node *call)
{
    Passing passing = {0};
    for (uint32_t i = 1; i < call->in.count; i++) {
        Node *value = input(call, i);
        Passage passage = next_passage(&passing, !is_word(value));
        if (passage.way != ON_STACK)
            plan_move(e,
                      spot_in(is_word(value) ? x86_argument_registers[passage.index]
                                             : XMM0 + (int)passage.index),
                      spot_of(e, value), value->yield);
    }
}

/* Cold code takes no further register that the whole function would have to save. */
static void keep_values_past_call(Emitter *e)
{
    RegisterSet usable = e->block->coldness ? e->ever_taken & KEPT_BY_CALLS : KEPT_BY_CALLS;
    FOR_EACH_REGISTER (reg, e->now.taken & ~KEPT_BY_CALLS) {
        if (dies_here(e, e->now.values[reg]))
            let_go(e, reg);
        else
            vacate(e, reg, e->now.stored & ONLY(reg) ? UINT32_MAX : ~usable);
    }
}

void emit_call(Emitter *e, Node *call)
{
    Node *code = input(call, 0);
    bool is_by_name = code->op == N_SYMBOL && !code->number;
    int32_t pushed = push_arguments(e, call);
    plan_arguments(e, call);
    if (!is_by_name)
        plan_move(e, spot_in(RAX), spot_of(e, code), GIVES_WORD);
    keep_values_past_call(e);
    make_planned_moves(e);
    clear_upper_lanes(e);
    if (is_by_name)
        x86_call_symbol(e->code, code->symbol);
    else
        x86_call(e->code, RAX);
    x86_move_address(e->code, RSP, RSP, pushed);
    e->in_flags = NULL;
    if (call->yield)
        hold(e, is_word(call) ? RAX : XMM0, call, false);
}

void emit_return(Emitter *e, const Node *node)
{
    FOR_EACH (value, node->in)
        make_move(e, (Move){spot_in(is_word(value) ? RAX : XMM0), spot_of(e, value), value->yield});
    clear_upper_lanes(e);
    PUSH(e->g->arena, e->returns, e->code->size);
    section_extend(e->code, RETURNING_ROOM);
}

uint32_t begin_frame(Emitter *e)
{
    section_extend(e->code, X86_PROLOGUE_ROOM + SAVING_ROOM);
    section_align(e->code, SECTION_ALIGNMENT);
    return e->code->size;
}

uint32_t finish_frame(Emitter *e, uint32_t body)
{
    Section saving = {.arena = e->g->arena}, returning = saving;
    FOR_EACH_REGISTER (reg, e->ever_taken & KEPT_BY_CALLS) {
        int32_t offset = take_room(e->g, WORD_BYTES, WORD_BYTES);
        x86_store(&saving, WORD_BYTES, reg, RBP, offset);
        x86_load(&returning, WORD_BYTES, reg, RBP, offset);
    }
    x86_return(&returning);
    FOR_EACH (at, e->returns)
        memcpy(e->code->bytes + at, returning.bytes, returning.size);
    if (saving.size)
        memcpy(e->code->bytes + body - saving.size, saving.bytes, saving.size);
    return x86_prologue(e->code, body - saving.size, -take_room(e->g, 0, SECTION_ALIGNMENT));
}
