/* Chooses the constant strings that get a bit in masks (runtime/set/alphabet.h): those that the
 * program lists, or that its sets are seen to hold, if it combines sets of such strings in hot
 * code.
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

typedef struct {
    IrModule *module;
    Table seen;
    InstList strings; /* one more than fit, if there are too many */
    const Inst *reason;
    bool needs_lists, has_characters;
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
    for (size_t i = 0; member->texts && i < member->texts->count; i++)
        add_string(c, member->texts->items[i]->bytes, member->texts->items[i]->length);
}

void propose_symbols(IrModule *module)
{
    Chooser c = {.module = module};
    FOR_EACH (function, module->functions)
        FOR_EACH (block, function->blocks)
            if (block->heat >= LEAST_GUESSED_HEAT)
                FOR_EACH_INST (inst, block)
                    if (treats_as_value(inst))
                        consider(&c, inst);
    /* Characters would find their places taken. */
    if (!c.reason || c.has_characters)
        return;
    if (c.needs_lists)
        ir_each_listed_string(module, add_string, &c);
    const Inst *list = c.strings.count > 1 && c.strings.count <= LETTER_PLACES
                           ? ir_constant_collection(module, false, c.strings.count, c.strings.items)
                           : NULL;
    if (!list)
        return;
    note_rewrite(REWRITE_SYMBOLS, c.reason);
    FOR_EACH (byte, module->constants.items[list->index])
        PUSH(module->arena, module->symbols, byte_at ? byte : ENCODED_SYMBOLS);
}
