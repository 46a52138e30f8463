/* The jumps between blocks. */
#include <stdlib.h>

#include "codegen/llvm/x86_64/warm/emitter.h"

static NodeBlock *final_target(NodeBlock *block)
{
    while (block && life_of_block(block)->forward)
        block = life_of_block(block)->forward;
    return block;
}

/* For the distance that ends at `end`. */
static void aim_at(Emitter *e, uint32_t end, NodeBlock *block)
{
    BlockLife *life = life_of_block(final_target(block));
    if (life->offset)
        x86_aim(e->code, end, life->offset);
    else
        PUSH(e->g->arena, life->waiting, end);
}

static void jump_to(Emitter *e, Condition condition, NodeBlock *block)
{
    enum { SHORT_JUMP_BYTES = 2 };
    uint32_t offset = life_of_block(block)->offset,
             back = e->code->size + SHORT_JUMP_BYTES - offset;
    if (!offset || back > -INT8_MIN) {
        aim_at(e, x86_jump(e->code, condition), block);
        return;
    }
    x86_put_byte(e->code, condition == ALWAYS ? 0xeb : 0x70 | condition);
    x86_put_byte(e->code, -back);
}

void forward_block(Emitter *e, NodeBlock *block, NodeBlock *to)
{
    life_of_block(block)->forward = to;
    FOR_EACH (end, life_of_block(block)->waiting)
        aim_at(e, end, to);
}

/* Of two jumps, the first had best be the one that is taken. */
static void leave_for(Emitter *e, const NodeBlock *next)
{
    NodeBlock *taken = final_target(e->taken), *otherwise = final_target(e->otherwise);
    bool swaps = taken && (taken == next || (otherwise != next && otherwise->id < taken->id));
    if (taken)
        jump_to(e, swaps ? x86_opposite(e->condition) : e->condition, swaps ? otherwise : taken);
    NodeBlock *last = swaps ? taken : otherwise;
    if (last && last != next)
        jump_to(e, ALWAYS, last);
    e->taken = e->otherwise = NULL;
}

static void align_loop(Section *code)
{
    enum { LONGEST = 8 };
    static const char *const idle[] = {"",
                                       "\x90",
                                       "\x66\x90",
                                       "\x0f\x1f\x00",
                                       "\x0f\x1f\x40\x00",
                                       "\x0f\x1f\x44\x00\x00",
                                       "\x66\x0f\x1f\x44\x00\x00",
                                       "\x0f\x1f\x80\x00\x00\x00\x00",
                                       "\x0f\x1f\x84\x00\x00\x00\x00\x00"};
    for (uint32_t gap; (gap = -code->size % SECTION_ALIGNMENT);) {
        gap = gap < LONGEST ? gap : LONGEST;
        section_append(code, idle[gap], gap);
    }
}

void begin_block_code(Emitter *e, NodeBlock *block)
{
    leave_for(e, block);
    if (!block)
        return;
    if (is_loop_head(block) && !block->loop->has_inner)
        align_loop(e->code);
    BlockLife *life = life_of_block(block);
    life->offset = e->code->size;
    FOR_EACH (end, life->waiting)
        x86_aim(e->code, end, life->offset);
}

/* Switches */

typedef struct {
    Emitter *e;
    const NodeBlock *block;
    Register subject, spare;
} Switch;

static void go_to_successor(const Switch *s, Condition condition, uint32_t successor)
{
    aim_at(s->e, x86_jump(s->e->code, condition), s->block->successors.items[successor]);
}

static void compare_with(const Switch *s, Register reg, int64_t key)
{
    x86_move_number(s->e->code, R11, key);
    x86_put(s->e->code, WIDE | 0x3b, reg, 0, x86_register(R11));
}

/* Each entry is the distance from its own end. */
static void jump_by_table(const Switch *s, const SwitchCase *cases, uint64_t span)
{
    Section *code = s->e->code;
    x86_move_number(code, s->spare, (int64_t)-(uint64_t)cases->key);
    x86_put(code, WIDE | 0x03, s->spare, 0, x86_register(s->subject));
    compare_with(s, s->spare, (int64_t)span);
    go_to_successor(s, IF_ABOVE, 0);
    x86_move_address(code, R11, RIP, sizeof(int32_t));
    uint32_t wants_table = code->size;
    x86_put(code, WIDE | 0x8d, R11, 0, (X86Operand){R11, true, 2, s->spare, sizeof(int32_t)});
    x86_put(code, x86_sign_extending(sizeof(int32_t)), s->spare, 0,
            x86_memory(R11, -(int32_t)sizeof(int32_t)));
    x86_put(code, WIDE | 0x03, R11, 0, x86_register(s->spare));
    x86_put(code, 0xff, 4, 0, x86_register(R11));
    x86_trap(code);
    x86_aim(code, wants_table, code->size);
    for (uint64_t step = 0, first = (uint64_t)cases->key; step <= span; step++) {
        uint32_t successor = (uint64_t)cases->key == first + step ? cases++->successor : 0;
        x86_put_int32(code, 0);
        aim_at(s->e, code->size, s->block->successors.items[successor]);
    }
}

/* Halves the keys until they are few or dense. */
static void search(const Switch *s, const SwitchCase *cases, uint32_t count)
{
    enum { FEW = 4, SPARSEST = 20 };
    if (count <= FEW) {
        for (uint32_t i = 0; i < count; i++) {
            compare_with(s, s->subject, cases[i].key);
            go_to_successor(s, IF_EQUAL, cases[i].successor);
        }
        go_to_successor(s, ALWAYS, 0);
        return;
    }
    uint64_t span = (uint64_t)cases[count - 1].key - (uint64_t)cases[0].key;
    if (span / SPARSEST < count) {
        jump_by_table(s, cases, span);
        return;
    }
    compare_with(s, s->subject, cases[count / 2].key);
    uint32_t lower = x86_jump(s->e->code, IF_LESS);
    search(s, cases + count / 2, count - count / 2);
    x86_aim(s->e->code, lower, s->e->code->size);
    search(s, cases, count / 2);
}

static int by_key(const void *left, const void *right)
{
    int64_t a = ((const SwitchCase *)left)->key, b = ((const SwitchCase *)right)->key;
    return (a > b) - (a < b);
}

void emit_switch(Emitter *e, const NodeBlock *block)
{
    Switch s = {e, block, .subject = in_register(e, input(block->end, 0))};
    s.spare = take_register(e, number_node(e->g, 0));
    qsort(block->cases.items, block->cases.count, sizeof(SwitchCase), by_key);
    search(&s, block->cases.items, block->cases.count);
}
