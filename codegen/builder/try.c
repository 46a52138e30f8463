/* `try`. Its body is built in line, where it can jump anywhere, and when the routine is complete it
 * is moved to a function of its own, so that only the runtime needs a handler.
 *
 * The variables that are live on the way in and out travel in slots, which inference types as it
 * does globals. Nothing runs between filling a slot and reading it, so recursion does no harm. The
 * variables that the body assigns and the handler may read are watched; see watch.h. */
#include "codegen/builder/builder.h"
#include "codegen/builder/watch.h"

enum { WORD_BITS = 64 };

struct Try {
    Inst *trial;
    Block *body, *handler;
    const Try *outer;
    const uint64_t *live_in_handler;
};

typedef struct {
    IrModule *module;
    Function *whole;
    size_t words;   /* in a set of variables */
    uint64_t *live; /* on entry to each block, by the id that it was built with */
} Mover;

static void build_body(Builder *b, const Try *try, StmtList statements)
{
    b->try = try;
    b->block = try->body;
    build_statements(b, statements);
    b->try = try->outer;
}

void build_try(Builder *b, const Stmt *stmt)
{
    Try *try = NEW(b->module->scratch, Try);
    Block *after = new_block(b);
    try->handler = new_block(b);
    try->body = new_block(b);
    try->outer = b->try;
    try->trial = emit(b, IR_TRIAL, site_at(b, stmt->span), 0, NULL);
    b->module->sites.items[try->trial->site].kind = SITE_TRIAL;
    ir_end_block(b->block, ir_inst_new(b->function, IR_BRANCH, 0, 1, &try->trial), try->body,
                 try->handler);

    Function *function = try->trial->callee = ir_function_new(b->module, b->routine);
    function->is_trial = function->is_try = true;
    PUSH(b->module->arena, function->results, (Slot){.type = type_of_kinds(TY_ANY)});
    ir_block_new(function);

    build_body(b, try, stmt->attempt.body);
    ir_jump(b->block, after);
    /* A block that has no end yet is that of a label further on. */
    for (uint32_t id = try->body->id; id < b->function->blocks.count; id++) {
        Block *block = b->function->blocks.items[id];
        if (block->last && block->function == b->function)
            block->function = function;
    }
    PUSH(b->module->scratch, b->tries, try);

    b->block = try->handler;
    build_statements(b, stmt->attempt.handler);
    emit_enter(b, after);
}

/* Liveness */

static bool has(const uint64_t *set, uint32_t variable)
{
    return set[variable / WORD_BITS] >> variable % WORD_BITS & 1;
}

static void add(uint64_t *set, uint32_t variable)
{
    set[variable / WORD_BITS] |= UINT64_C(1) << variable % WORD_BITS;
}

typedef LIST(uint32_t) Variables;

static Variables members_of(const Mover *m, const uint64_t *set)
{
    Variables members = {0};
    for (uint32_t i = 0; i < m->words; i++)
        for (uint64_t rest = set[i]; rest; rest &= rest - 1)
            PUSH(m->module->scratch, members, i * WORD_BITS + __builtin_ctzll(rest));
    return members;
}

static void add_all(const Mover *m, uint64_t *set, const uint64_t *more)
{
    for (size_t i = 0; i < m->words; i++)
        set[i] |= more[i];
}

static uint64_t *new_sets(const Mover *m, size_t count)
{
    return NEW_ARRAY(m->module->scratch, uint64_t, m->words *count);
}

static uint64_t *live_in(const Mover *m, const Block *block)
{
    return m->live + block->id * m->words;
}

/* What the handler may read is live all through the body. `try` may be NULL. */
static bool update_liveness(const Mover *m, const Block *block, const Try *try, uint64_t *live)
{
    memset(live, 0, m->words * sizeof *live);
    for (size_t i = 0; i < 2 && block->successors[i]; i++)
        add_all(m, live, live_in(m, block->successors[i]));
    for (const Inst *inst = block->last; inst; inst = inst->previous)
        if (inst->op == IR_SET)
            live[inst->index / WORD_BITS] &= ~(UINT64_C(1) << inst->index % WORD_BITS);
        else if (inst->op == IR_GET)
            add(live, inst->index);
    if (try)
        add_all(m, live, try->live_in_handler);
    bool has_grown = memcmp(live, live_in(m, block), m->words * sizeof *live) != 0;
    add_all(m, live_in(m, block), live);
    return has_grown;
}

/* A block is ended when the builder comes to its place in the source, however early it was made. */
static BlockList last_to_first(const Mover *m)
{
    Block **ended_by = NEW_ARRAY(m->module->scratch, Block *, m->whole->inst_count);
    FOR_EACH (block, m->whole->blocks)
        if (block->last)
            ended_by[block->last->id] = block;
    BlockList order = {0};
    for (uint32_t id = m->whole->inst_count; id--;)
        if (ended_by[id])
            PUSH(m->module->scratch, order, ended_by[id]);
    return order;
}

static void find_liveness(const Mover *m, const Builder *b)
{
    const Try **try_of = NEW_ARRAY(m->module->scratch, const Try *, m->module->functions.count);
    FOR_EACH (try, b->tries) {
        try_of[try->trial->callee->id] = try;
        try->live_in_handler = live_in(m, try->handler);
    }
    uint64_t *live = new_sets(m, 1);
    BlockList order = last_to_first(m);
    for (bool has_grown = true; has_grown;) {
        has_grown = false;
        FOR_EACH (block, order)
            has_grown |= update_liveness(m, block, try_of[block->function->id], live);
    }
}

/* Moving a body out */

typedef struct {
    const Mover *mover;
    const Try *try;
    Function *function, *parent;
    uint64_t *named, *assigned;
    Watches watches;
    BlockList exits, landings;
} Body;

static uint32_t add_slot(IrModule *module, GlobalRole role)
{
    static const Variable nameless;
    PUSH(module->arena, module->globals,
         (Global){.variable = &nameless, .slot.type = type_of_kinds(TY_ANY), .role = role});
    return module->globals.count - 1;
}

/* Carries a variable from before `source` to before `destination`. */
static void hand_over(uint32_t variable, Inst *source, Inst *destination)
{
    uint32_t slot = add_slot(source->block->function->module, GLOBAL_PASSES);
    insert_access(source, IR_PUT_GLOBAL, slot, insert_access(source, IR_GET, variable, NULL));
    insert_access(destination, IR_SET, variable,
                  insert_access(destination, IR_TAKE_GLOBAL, slot, NULL));
}

/* Gives the value as the body sees it from before `destination`. */
static Inst *lend_value(Inst *value, Inst *trial, Inst *destination)
{
    uint32_t slot = add_slot(trial->block->function->module, GLOBAL_PASSES);
    insert_access(trial, IR_LEND_GLOBAL, slot, value);
    insert_access(trial->next, IR_KEEP, 0, value);
    return insert_access(destination, IR_PEEK_GLOBAL, slot, NULL);
}

static void lend(uint32_t variable, Inst *trial, Inst *destination)
{
    insert_access(destination, IR_SET, variable,
                  lend_value(insert_access(trial, IR_GET, variable, NULL), trial, destination));
}

static void survey(Body *body)
{
    const Mover *m = body->mover;
    FOR_EACH (block, body->function->blocks)
        FOR_EACH_INST (inst, block) {
            if (inst->op == IR_GET || inst->op == IR_SET)
                add(body->named, inst->index);
            if (inst->op == IR_SET)
                add(body->assigned, inst->index);
            if (inst->op == IR_REFRESH && inst->variable && inst->variable->owner &&
                has(body->try->live_in_handler, inst->variable->index))
                inst->variable = NULL; /* it is needed, as for a global */
        }
    body->function->first_watch = m->module->globals.count;
    Variables assigned = members_of(m, body->assigned);
    FOR_EACH (variable, assigned)
        if (has(body->try->live_in_handler, variable))
            PUSH(m->module->scratch, body->watches,
                 (Watch){variable, add_slot(m->module, GLOBAL_WATCHES)});
    body->function->watch_count = body->watches.count;
}

/* The block inside the body that all its jumps to `exit` now go to. */
static Block *landing_for(Body *body, Block *exit)
{
    FOR_EACH (known, body->exits)
        if (known == exit)
            return body->landings.items[known_at];
    Block *landing = ir_block_new(body->function);
    PUSH(body->mover->module->scratch, body->exits, exit);
    PUSH(body->mover->module->scratch, body->landings, landing);
    return landing;
}

static void cut_exits(Body *body)
{
    for (uint32_t at = 0, count = body->function->blocks.count; at < count; at++) {
        Block *block = body->function->blocks.items[at];
        for (size_t i = 0; i < 2 && block->successors[i]; i++) {
            Block *exit = block->successors[i];
            if (exit->function != body->function)
                ir_end_with_jump(ir_split_edge(block, i), landing_for(body, exit));
        }
    }
}

/* Joins the body's way out number `index` to the block that it stands for. */
static Block *link_exit(const Body *body, uint32_t index, Block *end)
{
    const Mover *m = body->mover;
    Block *exit = body->exits.items[index], *landing = body->landings.items[index];
    Block *arrival = ir_block_new(body->parent);
    ir_jump(landing, end);
    ir_jump(arrival, exit);
    FOR_EACH (watch, body->watches)
        keep_variable_before(landing->last, watch.variable);
    const Try *outer = body->try->outer;
    Variables assigned = members_of(m, body->assigned);
    FOR_EACH (variable, assigned)
        if (has(live_in(m, exit), variable) || (outer && has(outer->live_in_handler, variable)))
            hand_over(variable, landing->last, arrival->last);
    return arrival;
}

/* `from` is open, and is where the parent goes on when the body has ended without a fault. */
static void link_exits(const Body *body, Block *from)
{
    IrModule *module = body->mover->module;
    Block *end = ir_block_new(body->function);
    Inst *done = ir_word(module, SETL_TRUE);
    ir_end_block(end, ir_inst_new(body->function, IR_RETURN, 0, 1, &done), NULL, NULL);
    if (!body->exits.count) {
        ir_end_block(from, ir_inst_new(body->parent, IR_UNREACHABLE, 0, 0, NULL), NULL, NULL);
        return;
    }
    Inst *taken = NULL;
    if (body->exits.count > 1) {
        taken = ir_append(from, ir_inst_new(body->parent, IR_TAKE_GLOBAL, 0, 0, NULL));
        taken->index = add_slot(module, GLOBAL_PASSES);
    }
    FOR_EACH (landing, body->landings) {
        Block *arrival = link_exit(body, landing_at, end);
        Inst *number = ir_small(module, landing_at);
        if (taken)
            insert_access(landing->last, IR_PUT_GLOBAL, taken->index, number);
        if (landing_at + 1 == body->landings.count) {
            ir_jump(from, arrival);
            return;
        }
        Inst *test =
            ir_append(from, ir_builtin_new(body->parent, BI_EQUAL, 0, OPERANDS(taken, number)));
        test->type = type_of_kinds(TY_BOOLEAN);
        Block *otherwise = ir_block_new(body->parent);
        ir_end_block(from, ir_inst_new(body->parent, IR_BRANCH, 0, 1, &test), arrival, otherwise);
        from = otherwise;
    }
}

static void link_entry(const Body *body)
{
    Block *entry = body->function->blocks.items[0];
    ir_jump(entry, body->try->body);
    Variables named = members_of(body->mover, body->named);
    FOR_EACH (variable, named)
        if (has(live_in(body->mover, body->try->body), variable))
            (has(body->assigned, variable) ? hand_over : lend)(variable, body->try->trial,
                                                               entry->last);
    /* A jump out of a loop may use values that the loop was started with. */
    FOR_EACH (block, body->function->blocks)
        FOR_EACH_INST (inst, block)
            FOR_EACH (use, inst->uses)
                if (!ir_is_constant(use.value) && use.value->block->function != body->function)
                    ir_set_operand(inst, use_at,
                                   lend_value(use.value, body->try->trial, entry->last));
}

/* The globals join BI_RECOUNT when they are placed. */
static void link_handler(const Body *body, Block *rescue)
{
    Inst *recount = ir_builtin_new(body->parent, BI_RECOUNT, 0, 0, NULL);
    recount->callee = body->function;
    ir_insert_before(rescue->last, recount);
    FOR_EACH (watch, body->watches) {
        Inst *value = insert_access(recount, IR_TAKE_GLOBAL, watch.slot, NULL);
        ir_add_operand(body->parent, recount, value);
        insert_access(rescue->last, IR_SET, watch.variable, value);
    }
}

static void number_blocks(const Function *function)
{
    FOR_EACH (block, function->blocks)
        block->id = block_at;
}

static void move_out(const Mover *m, const Try *try)
{
    Block *start = try->trial->block;
    Body body = {
        m, try, try->trial->callee, start->function, new_sets(m, 1), .assigned = new_sets(m, 1)};
    survey(&body);
    cut_exits(&body);
    Block *onward = ir_split_edge(start, 0);
    ir_reopen_block(onward);
    link_exits(&body, onward);
    link_entry(&body);
    link_handler(&body, ir_split_edge(start, 1));
    number_blocks(body.function);
    watch_variables(body.function, body.watches);
}

/* Inner ones come first. A block keeps its id until its own function has its turn. */
void finish_tries(Builder *b)
{
    if (!b->tries.count)
        return;
    Function *whole = b->function;
    Mover m = {b->module, whole, .words = (whole->variable_count + WORD_BITS - 1) / WORD_BITS};
    m.live = new_sets(&m, whole->blocks.count);
    find_liveness(&m, b);
    FOR_EACH (try, b->tries) {
        try->trial->callee->inst_count = whole->inst_count;
        try->trial->callee->variable_count = whole->variable_count;
    }
    BlockList all = whole->blocks;
    whole->blocks = (BlockList){0};
    FOR_EACH (block, all)
        PUSH(b->module->arena, block->function->blocks, block);
    FOR_EACH (try, b->tries)
        move_out(&m, try);
    number_blocks(whole);
}
