/* Chooses the constant strings that get a bit in masks (runtime/set/alphabet.h): those that the
 * program lists, or that its sets are seen to hold, if it combines sets of such strings in hot
 * code; and those that hot code has in the tuples that are its keys, which then have dense codes.
 *
 * This only chooses how sets are held, so any choice is valid. */
#include "codegen/opt/symbols.h"

#include "codegen/analysis/heat.h"
#include "codegen/ir/constant_values.h"
#include "codegen/ir/texts.h"
#include "codegen/opt/passes.h"
#include "frontend/support/table.h"
#include "runtime/abi/constants.h"
#include "runtime/set/alphabet.h"

enum { KEY_DEPTH = 3 };

typedef struct {
    IrModule *module;
    Table seen;
    InstList strings; /* one more than fit, if there are too many */
    const Inst *reason;
    bool needs_lists, has_lists, has_characters;
    InstList searches; /* of sets and maps by a key */
} Chooser;

static void add_string(void *context, const char *bytes, size_t length)
{
    Chooser *c = context;
    Arena *scratch = c->module->scratch;
    if (c->strings.count > LETTER_PLACES || table_find(&c->seen, bytes, length))
        return;
    table_store(scratch, &c->seen, arena_copy(scratch, bytes, length), length, c);
    PUSH(scratch, c->strings, ir_string(c->module, bytes, length));
}

/* A set that only grows and is searched is more often a large one. */
static bool treats_as_value(const Inst *inst)
{
    if (inst->op != IR_BUILTIN)
        return false;
    for (const FastPath *path = descriptor_of(inst->builtin)->paths; path->id; path++)
        if (path->id == PATH_LETTERS_ALGEBRA || path->id == PATH_LETTERS_LESS)
            return true;
    return false;
}

static void add_texts(Chooser *c, const Texts *texts)
{
    for (size_t i = 0; texts && i < texts->count; i++)
        add_string(c, texts->items[i]->bytes, texts->items[i]->length);
}

static void add_listed_strings(Chooser *c)
{
    if (!c->has_lists)
        ir_each_listed_string(c->module, add_string, c);
    c->has_lists = true;
}

static void consider(Chooser *c, const Inst *inst)
{
    const Type *member = type_member(ir_operand_type(inst, 0));
    if (!type_is(member, TY_STRING))
        return;
    if (type_has_only_characters(member)) {
        c->has_characters |= !member->texts;
        return;
    }
    c->reason = c->reason ? c->reason : inst;
    c->needs_lists |= !member->texts;
    add_texts(c, member->texts);
}

/* Keys */

/* Which of its first two operands is a set or map that the other is looked for in; or -1. */
static int searched_operand(const Inst *inst)
{
    unsigned keyed = inst->op == IR_PLACE     ? SECOND_OPERAND
                     : inst->op == IR_BUILTIN ? descriptor_of(inst->builtin)->keyed
                                              : 0;
    int index = keyed == FIRST_OPERAND;
    return keyed && type_is(ir_operand_type(inst, index), TY_SET | TY_OM) ? index : -1;
}

static const Type *key_of(const Inst *search)
{
    return ir_operand_type(search, !searched_operand(search));
}

/* The strings that stand in a container's keys matter, since a layout must hold them all. */
static const Type *stored_keys_of(const Inst *search)
{
    const Type *member = type_member(ir_operand_type(search, searched_operand(search)));
    bool is_of_members = searched_operand(search) || ir_is_builtin(search, BI_WITH);
    return is_of_members ? member : type_part(member, 0);
}

static void add_leaves(Chooser *c, const Type *type, int depth)
{
    if (depth && type_may_be(type, TY_STRING) && !type_has_only_characters(type)) {
        add_texts(c, type->texts);
        if (!type->texts && type_is(type, TY_STRING | TY_OM))
            add_listed_strings(c);
    }
    for (size_t i = 0; depth < KEY_DEPTH && i < type->width; i++)
        add_leaves(c, type_part(type, i), depth + 1);
}

/* Sets of arbitrary characters would find their places taken. The strings of keys come last, and
 * are left out if they would be too many. */
static void consider_keys(Chooser *c)
{
    FOR_EACH (search, c->searches) {
        const Type *member = type_member(ir_operand_type(search, searched_operand(search)));
        if (type_is(member, TY_STRING) && type_has_only_characters(member) && !member->texts)
            return;
    }
    FOR_EACH (search, c->searches) {
        uint32_t before = c->strings.count;
        if (type_may_be(key_of(search), TY_TUPLE))
            add_leaves(c, stored_keys_of(search), 0);
        if (c->strings.count > LETTER_PLACES) {
            c->strings.count = before;
            return;
        }
        if (c->strings.count > before && !c->reason)
            c->reason = search;
    }
}

static void visit(Chooser *c, Inst *inst)
{
    if (treats_as_value(inst))
        consider(c, inst);
    else if (searched_operand(inst) >= 0)
        PUSH(c->module->scratch, c->searches, inst);
}

void propose_symbols(IrModule *module)
{
    Chooser c = {.module = module};
    FOR_EACH (function, module->functions)
        FOR_EACH (block, function->blocks)
            if (block->heat >= LEAST_GUESSED_HEAT)
                FOR_EACH_INST (inst, block)
                    visit(&c, inst);
    /* Characters would find their places taken. */
    if (c.has_characters)
        return;
    if (c.needs_lists)
        add_listed_strings(&c);
    consider_keys(&c);
    const Inst *list = c.strings.count > 1 && c.strings.count <= LETTER_PLACES
                           ? ir_constant_collection(module, false, c.strings.count, c.strings.items)
                           : NULL;
    if (!list)
        return;
    note_rewrite(REWRITE_SYMBOLS, c.reason);
    FOR_EACH (byte, module->constants.items[list->index])
        PUSH(module->arena, module->symbols, byte_at ? byte : ENCODED_SYMBOLS);
}
