/* Finds the other holder that may make an update copy its container. */
#include "codegen/analysis/uses.h"
#include "codegen/builtins/effects.h"
#include "codegen/explain/explain.h"
#include "codegen/ir/cfg.h"

typedef struct {
    IrModule *module;
    const InstList *users;
    const Inst *update;
    const NaturalLoop *outermost;
    InstList seen[2]; /* from inside their loops, and from after them */
} Search;

static bool is_update(const Inst *inst, size_t index)
{
    if (inst->op == IR_CALL)
        return !inst->callee->task_role && ir_consumes(inst, index);
    bool rebinds = inst->op == IR_BUILTIN && ir_consumes(inst, 0) && inst->named &&
                   inst->named == ir_operand(inst, 0)->named;
    return inst->op == IR_BUILTIN && index == 0 &&
           (builtin_has(inst->builtin, UPDATES_FIRST) || rebinds);
}

static const char *with_line(const Search *search, const char *what, const Inst *inst)
{
    const IrModule *module = search->module;
    if (!inst->site)
        return what;
    return arena_format(module->arena, "%s (line %u)", what,
                        source_line(module->program->sources, ir_site_span(module, inst->site)));
}

static const char *name_of(const Search *search, const Inst *value)
{
    if (value->named)
        return arena_format(search->module->arena, "`%s`", value->named->name);
    return quoted_source(search->module, ir_site_span(search->module, value->site),
                         "another value");
}

static bool dies_before_update(const Search *search, const Inst *holder)
{
    FOR_EACH (user, search->users[holder->id])
        FOR_EACH (use, user->uses)
            if (use.value == holder && use.moves &&
                (user->op == IR_RELEASE || !ir_consumes(user, use_at)) &&
                cfg_precedes(user, search->update))
                return true;
    return false;
}

/* Of two variables that join with one value, either may be the one that takes its count along. */
static bool has_twin(const Inst *phi, size_t position)
{
    FOR_EACH_PHI (other, phi->block)
        if (ir_operand(other, position) == ir_operand(phi, position) &&
            !other->uses.items[position].moves)
            return true;
    return false;
}

/* Does `user` put a count of its own on the value into its result? */
static bool keeps(const Search *search, const Inst *user, const Inst *value)
{
    bool is_phi = user->op == IR_PHI;
    bool stores = is_phi || user->op == IR_TUPLE || user->op == IR_NEW_SET;
    if (is_phi && (user->named == search->update->named ||
                   user->named == ir_operand(search->update, 0)->named))
        return false;
    FOR_EACH (use, user->uses) {
        bool is_element =
            use_at > 0 && (user->op == IR_PUT || (user->op == IR_BUILTIN && is_update(user, 0) &&
                                                  !builtin_has(user->builtin, REUSES_EITHER)));
        if (use.value == value && (is_phi ? has_twin(user, use_at) : !use.moves) &&
            ir_consumes(user, use_at) && (stores || is_element))
            return !dies_before_update(search, user);
    }
    return false;
}

/* `t := u` in a loop, where u lives on. */
static bool starts_as_copy(const Search *search, const Inst *phi, size_t position)
{
    const Use *use = &phi->uses.items[position];
    return !use->moves && use->value->named && use->value->named != phi->named &&
           type_is_counted(use->type) &&
           cfg_loop_has(search->outermost, phi->block->predecessors.items[position]);
}

static bool is_first_visit(Search *search, Inst *value, bool is_after_loop)
{
    InstList *seen = &search->seen[is_after_loop];
    FOR_EACH (other, *seen)
        if (other == value)
            return false;
    PUSH(search->module->scratch, *seen, value);
    return true;
}

/* Looks back along the values that the container has had since its last update. What takes a value
 * after its loop has ended matters only if the value comes to `reader` from there too. */
static const char *earlier_holder(Search *search, Inst *value, const Block *reader)
{
    if (ir_is_constant(value) || !cfg_loop_has(search->outermost, value->block))
        return NULL;
    bool is_after_loop = !cfg_loop_has(value->block->loop, reader);
    if (!is_first_visit(search, value, is_after_loop))
        return NULL;
    const NaturalLoop *scope = is_after_loop ? search->outermost : value->block->loop;
    FOR_EACH (user, search->users[value->id])
        if (user != search->update && user->named && cfg_loop_has(scope, user->block) &&
            keeps(search, user, value))
            return with_line(search, name_of(search, user), user);
    for (size_t i = 0; value->op == IR_PHI && i < value->uses.count; i++) {
        const char *holder = starts_as_copy(search, value, i)
                                 ? name_of(search, ir_operand(value, i))
                                 : earlier_holder(search, ir_operand(value, i), value->block);
        if (holder)
            return holder;
    }
    return NULL;
}

static const char *later_reader(const Search *search, const Inst *value)
{
    if (ir_container_of(value))
        return name_of(search, ir_container_of(value));
    FOR_EACH (user, search->users[value->id]) {
        if (user == search->update || (user->op != IR_PHI && cfg_precedes(user, search->update)))
            continue;
        if (user->op == IR_PHI && user->named == value->named) /* it is the same variable */
            continue;
        if (user->op == IR_PHI && user->named)
            return name_of(search, user);
        if (user->op == IR_ADVANCE || ir_is_builtin(user, BI_ITERABLE))
            return with_line(search, "the loop over it", user);
        FOR_EACH (use, user->uses)
            if (use.value == value && user->named && ir_consumes(user, use_at))
                return with_line(search, name_of(search, user), user);
            else if (use.value == value && user->site)
                return with_line(search,
                                 quoted_source(search->module,
                                               ir_operand_span(search->module, user->site, use_at),
                                               "a later use"),
                                 user);
    }
    return name_of(search, value);
}

static void explain_operand(Search *search, size_t index)
{
    IrModule *module = search->module;
    Use use = search->update->uses.items[index];
    bool is_arithmetic =
        search->update->op == IR_BUILTIN && type_may_be(search->update->type, TY_NUMBER);
    if (ir_is_constant(use.value) || !type_is_counted(type_only(use.type, TY_CONTAINER)) ||
        is_arithmetic)
        return;
    const char *holder = use.moves ? earlier_holder(search, use.value, search->update->block)
                                   : later_reader(search, use.value);
    if (!holder)
        return;
    const char *container = quoted_source(
        module, ir_operand_span(module, search->update->site, index), "its container");
    ir_hint(module, TOPIC_COPY, ir_site_span(module, search->update->site),
            arena_format(module->arena, "this %s may copy %s, which %s also holds",
                         search->update->op == IR_CALL ? "call" : "update", container, holder));
}

void explain_copies(Function *function)
{
    const InstList *users = list_users(function);
    FOR_EACH (block, function->blocks) {
        const NaturalLoop *outermost = block->loop;
        while (outermost && outermost->parent)
            outermost = outermost->parent;
        FOR_EACH_INST (inst, block)
            for (size_t i = 0; outermost && i < inst->uses.count; i++)
                if (is_update(inst, i))
                    explain_operand(&(Search){function->module, users, inst, outermost, {{0}}}, i);
    }
}
