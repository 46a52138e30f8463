#include "codegen/builtins/speculation.h"

#include "codegen/builtins/effects.h"
#include "codegen/ir/cfg.h"
#include "codegen/ir/layouts.h"
#include "codegen/ir/texts.h"

/* The assumptions that a path serves. With ON_LIKE_KINDS, not a mixture of integers and reals. */
enum { ON_SMALL = 1, ON_REAL = 2, ON_TUPLE = 4, ON_LIKE_KINDS = 8, ON_NUMBER = 16 };
enum { MIXED_DEPTH = 4 };

static unsigned served_by_paths(const Inst *inst)
{
    static const uint8_t served[] = {
#define PATH(id, emitter, serves) [PATH_##id] = (serves),
#include "codegen/builtins/paths.def"
#undef PATH
    };
    unsigned all = 0;
    for (const FastPath *path = descriptor_of(inst->builtin)->paths; path->id; path++)
        all |= path_applies(path, inst) ? served[path->id] : 0;
    return all;
}

bool has_path_for_smalls(const Inst *inst)
{
    return served_by_paths(inst) & ON_SMALL;
}

static bool is_large_set(const Type *type)
{
    return type_is(type, TY_SET | TY_OM) && type_is_counted(type);
}

/* Its table is searched inline, unless the key is a long string. Adding a member is mostly a call.
 */
static bool is_inline_access(const Inst *inst)
{
    unsigned keyed = descriptor_of(inst->builtin)->keyed;
    return keyed && !builtin_has(inst->builtin, APPENDS) &&
           !ir_operand_type(inst, keyed == SECOND_OPERAND)->has_long_strings;
}

bool is_heavy(const Inst *inst)
{
    if (inst->op == IR_CALL || inst->op == IR_CALL_VALUE || inst->op == IR_TRIAL)
        return true;
    if (inst->op != IR_BUILTIN || inst->is_cold || inst->builtin == BI_UNSHARE ||
        is_inline_access(inst))
        return false;
    FOR_EACH (use, inst->uses)
        if (is_large_set(use.type) && inst->builtin != BI_SIZE)
            return true;
    return builtins[inst->builtin].effects & FX_WRITES;
}

static bool is_fetched(const Inst *value)
{
    return !ir_is_constant(value) &&
           (ir_container_of(value) || value->op == IR_TAKE || ir_builtin_has(value, SELECTS));
}

/* What a number is taken for. In arithmetic, the later of two prevails. */
typedef enum { LIKELY_SMALL, PERHAPS_REAL, LIKELY_MIXED, LIKELY_REAL } Guess;

static bool is_from_list(const Inst *value)
{
    const Type *container = is_fetched(value) ? ir_operand_type(value, 0) : NULL;
    return container && value->op != IR_RESULT && !container->width &&
           !ir_is_builtin(value, BI_COMPONENT) && type_is(container, TY_TUPLE | TY_OM);
}

bool fetches_fixed_field(const Inst *fetch, const NaturalLoop *loop)
{
    if (fetch->op != IR_BUILTIN || fetch->uses.count < 2 || !ir_operand_type(fetch, 0)->width)
        return false;
    const Inst *index = ir_operand(fetch, 1);
    return ir_is_constant(index) || !cfg_loop_has(loop, index->block);
}

bool varies_in_kind(const Inst *value, const Type *type, const NaturalLoop *loop)
{
    return type_is_mixture(type) &&
           !(fetches_fixed_field(value, loop) && ir_builtin_has(value, SELECTS) &&
             !ir_is_constant(ir_operand(value, 1)));
}

static Guess guess_of(const Use *use, const Guesses *guesses, int depth);

/* Like `x ** 2` for a mixed x, it was left to the general paths. */
static bool is_made_from_reals(const Inst *value, const Guesses *guesses, int depth)
{
    if (!depth || value->op != IR_BUILTIN || !descriptor_of(value->builtin)->binary_range)
        return false;
    FOR_EACH (operand, value->uses)
        if (guess_of(&operand, guesses, depth - 1) != LIKELY_SMALL)
            return true;
    return false;
}

static Guess guess_of(const Use *use, const Guesses *guesses, int depth)
{
    const Inst *value = use->value;
    if (!type_may_be(use->type, TY_REAL))
        return LIKELY_SMALL;
    if (ir_is_constant(value) || !type_may_be(use->type, TY_SMALL))
        return LIKELY_REAL;
    bool varies = cfg_loop_has(guesses->loop, value->block);
    Assumption chosen = varies ? guesses->chosen[value->id] : ASSUME_NOTHING;
    if (chosen == ASSUME_REAL)
        return LIKELY_REAL;
    if (chosen == ASSUME_NUMBER || varies_in_kind(value, use->type, guesses->loop) ||
        (varies && !chosen && is_made_from_reals(value, guesses, depth)))
        return LIKELY_MIXED;
    if (!varies || !guesses->prefers_reals)
        return LIKELY_SMALL;
    return is_from_list(value)                        ? LIKELY_MIXED
           : is_fetched(value) || value->op == IR_PHI ? PERHAPS_REAL
                                                      : LIKELY_SMALL;
}

static Assumption assume_of_phi(const Inst *phi, const Guesses *guesses)
{
    bool any_real = false, any_integer = false;
    FOR_EACH (use, phi->uses) {
        if (!cfg_loop_has(guesses->loop, phi->block->predecessors.items[use_at]))
            continue;
        Guess guess = guess_of(&use, guesses, MIXED_DEPTH);
        any_real |= guess != LIKELY_SMALL;
        any_integer |= guess == LIKELY_MIXED || type_is(use.type, TY_INTEGER);
    }
    return !any_real ? ASSUME_NOTHING : any_integer ? ASSUME_NUMBER : ASSUME_REAL;
}

/* Where integers would give an integer, only a path for mixtures takes whatever comes. */
static Assumption assume_of_mixture(const Inst *inst, unsigned paths)
{
    if (paths & ON_REAL && !type_may_be(inst->type, TY_INTEGER))
        return ASSUME_REAL;
    return paths & ON_NUMBER ? ASSUME_NUMBER : ASSUME_NOTHING;
}

static Assumption assume_of_numbers(const Inst *inst, const Guesses *guesses)
{
    unsigned paths = served_by_paths(inst);
    bool all_small = true, may_be_real = false, has_integer = false;
    Guess guess = LIKELY_SMALL;
    FOR_EACH (use, inst->uses) {
        if (!type_may_be(use.type, TY_SMALL | TY_REAL))
            return ASSUME_NOTHING;
        Guess own = guess_of(&use, guesses, MIXED_DEPTH);
        guess = own > guess ? own : guess;
        has_integer |= own == LIKELY_MIXED || !type_may_be(use.type, TY_REAL);
        may_be_real |= type_may_be(use.type, TY_REAL);
        all_small &= type_may_be(use.type, TY_SMALL);
    }
    bool any_real = guess != LIKELY_SMALL;
    if (paths & ON_REAL &&
        (guess == LIKELY_MIXED || (paths & ON_LIKE_KINDS && any_real && has_integer)))
        return assume_of_mixture(inst, paths);
    if (any_real && !(paths & ON_REAL) && type_may_be(inst->type, TY_REAL))
        return ASSUME_NOTHING;
    if (paths & ON_REAL && (any_real || !(paths & ON_SMALL)))
        return ASSUME_REAL;
    if (guesses->prefers_reals && may_be_real && paths & ON_REAL)
        return ASSUME_NOTHING;
    return paths & ON_SMALL && all_small ? ASSUME_SMALL : ASSUME_NOTHING;
}

/* Could the operation call the runtime, if it assumed nothing? What an earlier loop's end showed of
 * its bound is lost once that has versions. */
static bool has_slow_path(const Inst *inst, Assumption assumption)
{
    uint32_t kind = assumption == ASSUME_SMALL ? TY_SMALL : TY_REAL | TY_SMALL;
    FOR_EACH (use, inst->uses)
        if (!type_is(use.type, kind) || (type_may_be(use.value->type, TY_BIG) &&
                                         !cfg_loop_has(inst->block->loop, use.value->block)))
            return true;
    return ir_may_fault(inst) ||
           !type_is(inst->type, TY_BOOLEAN | (kind == TY_SMALL ? TY_SMALL : TY_REAL));
}

/* Equality never faults, so testing for om or a string is no rare event. */
static bool is_likely_on_numbers(const Inst *inst)
{
    unsigned holds_if = descriptor_of(inst->builtin)->holds_if;
    if (holds_if != IF_EQUAL && holds_if != IF_UNEQUAL)
        return !type_is(inst->type, TY_CONTAINER);
    return type_is(ir_operand_type(inst, 0), TY_INTEGER) &&
           type_is(ir_operand_type(inst, 1), TY_INTEGER);
}

/* As in `x fromb t; if t(1) = x then`, which also asks whether anything is left. */
static bool peeks_at_rest(const Inst *fetch)
{
    const Inst *rest = ir_operand(fetch, 0);
    return ir_builtin_has(fetch, SELECTS) &&
           (ir_is_builtin(rest, BI_DROP_FIRST) || ir_is_builtin(rest, BI_SLICE));
}

/* As a fold tests its operands, to put off those that may fault. */
static bool only_guards_cold_code(const Inst *test)
{
    Block *const *arms = test->block->successors;
    return descriptor_of(test->builtin)->tests && test->next->op == IR_BRANCH &&
           ir_operand(test->next, 0) == test && arms[test->builtin != BI_IS_OM]->first->is_cold;
}

bool is_tested_for_om(const Inst *inst)
{
    const Inst *next = inst->next;
    if (next->op == IR_BUILTIN && only_guards_cold_code(next))
        return false;
    bool is_equality = ir_is_builtin(next, BI_EQUAL) || ir_is_builtin(next, BI_NOT_EQUAL);
    if (is_equality && peeks_at_rest(inst))
        return ir_operand(next, 0) == inst || ir_operand(next, 1) == inst;
    return (is_equality ? ir_is_word(ir_operand(next, 1), SETL_OM)
                        : ir_is_builtin(next, BI_IS_OM)) &&
           ir_operand(next, 0) == inst;
}

bool subscripts_input(const Inst *inst)
{
    if ((!ir_is_builtin(inst, BI_APPLY) && !ir_is_builtin(inst, BI_SLICE)) || !inst->block->loop)
        return false;
    const Type *container = ir_operand_type(inst, 0);
    return type_may_be(container, TY_STRING) && type_may_be(container, TY_TUPLE) &&
           !container->shapes && !container->member;
}

/* `other` is the operand beside the one in question. */
static bool suits_characters(const Inst *user, Use other)
{
    if (ir_is_builtin(user, BI_EQUAL) || ir_is_builtin(user, BI_NOT_EQUAL))
        return subscripts_input(other.value) ||
               (type_is(other.type, TY_STRING) && type_has_only_characters(other.type));
    return ir_is_builtin(user, BI_ICHAR) ||
           (ir_is_membership(user) && type_is(ir_operand_type(user, 1), TY_STRING));
}

/* As in `a(i) = b(j)` or `row(j) = '#'` on what has been read. A string would leave a typed loop in
 * every round. */
static bool may_well_be_character(const Inst *fetch)
{
    enum { NEARBY = 6 };
    const Inst *user = subscripts_input(fetch) ? fetch->next : NULL;
    for (int steps = 0; user && steps < NEARBY; steps++, user = user->next)
        FOR_EACH (use, user->uses)
            if (use.value == fetch)
                return suits_characters(user, user->uses.items[use_at ? 0 : user->uses.count - 1]);
    return false;
}

static bool is_likely_tuple(const Inst *inst)
{
    const Type *container = ir_operand_type(inst, 0);
    bool is_indexed = inst->uses.count < 2 || type_may_be(ir_operand_type(inst, 1), TY_SMALL);
    bool is_unknown = !container->shapes && !container->member;
    return is_indexed && !is_tested_for_om(inst) && type_may_be(container, TY_TUPLE) &&
           (type_is(container, TY_TUPLE | TY_OM) || (is_unknown && !may_well_be_character(inst)));
}

/* One that each round starts afresh would outgrow its room in each. */
static bool is_begun_in_round(const Inst *tuple, const NaturalLoop *loop)
{
    while (!ir_is_constant(tuple) && tuple->block->loop == loop && tuple->block != loop->header &&
           (tuple->op == IR_PHI || ir_builtin_has(tuple, APPENDS)))
        tuple = ir_operand(tuple, 0);
    return tuple->op == IR_TUPLE && tuple->block->loop == loop;
}

/* Only a tuple that the loop itself is building is likely to have room, and one holder. */
static bool extends_own_tuple(const Inst *append, const Assumption *chosen)
{
    const Inst *tuple = ir_operand(append, 0);
    if (ir_is_constant(tuple) || tuple->block->loop != append->block->loop ||
        !type_is(ir_operand_type(append, 0), TY_TUPLE | TY_OM) ||
        type_is(ir_operand_type(append, 1), TY_OM) || is_begun_in_round(tuple, append->block->loop))
        return false;
    return tuple->op == IR_PHI || (ir_builtin_has(tuple, APPENDS) && chosen[tuple->id]);
}

/* A raw tuple has no places, but its items are no containers. */
static bool is_likely_in_words(const Inst *place)
{
    const Inst *take = place->next, *after = take->next;
    if (possible_layouts(ir_operand_type(place, 0)) == layout_bit(LAYOUT_WORDS))
        return true;
    return after && after->uses.count && ir_operand(after, 0) == take &&
           ir_builtin_has(after, UPDATES_FIRST) &&
           !(after->builtin == BI_ACCUMULATE && type_may_be(after->type, TY_NUMBER));
}

/* Keys that a direct table may hold. Of strings, those are single characters. */
static bool is_word_key(const Type *type)
{
    return type_is(type, TY_INTEGER | TY_BOOLEAN | TY_ATOM | TY_OM) ||
           (type_is(type, TY_STRING | TY_OM) && type_has_only_characters(type)) ||
           (type_is(type, TY_SET) && type_has_only_masks(type));
}

static bool is_fixed(const Inst *value, const Guesses *guesses)
{
    return ir_is_constant(value) || !cfg_loop_has(guesses->loop, value->block);
}

static bool may_be_in_direct_table(const Inst *access)
{
    enum { KEY_ITEMS_MAX = 4 };
    const Inst *key = ir_operand(access, 1);
    if (key->op != IR_TUPLE)
        return is_word_key(ir_operand_type(access, 1));
    FOR_EACH (item, key->uses)
        if (!is_word_key(item.type))
            return false;
    return key->uses.count && key->uses.count <= KEY_ITEMS_MAX;
}

/* A loop that is split has up to two around it. */
static bool starts_empty(const Inst *map, const NaturalLoop *loop, int depth)
{
    if (map->op != IR_PHI || !loop || map->block != loop->header || !depth)
        return ir_is_word(map, SETL_EMPTY_SET);
    FOR_EACH (use, map->uses)
        if (!cfg_loop_has(loop, map->block->predecessors.items[use_at]))
            return starts_empty(use.value, loop->parent, depth - 1);
    return false;
}

/* A walk of a set that fills a new map meets a new key in many rounds, and would leave in each. */
static bool is_filled_by_walk(const Inst *map, const NaturalLoop *loop)
{
    enum { DEPTH = 3 };
    const Block *body = loop->header->successors[0];
    const Inst *first = body ? ir_first_after_phis(body) : NULL;
    return first && (first->op == IR_ITEM || first->op == IR_ENTRY) &&
           type_is(ir_operand_type(first, 0), TY_SET) && starts_empty(map, loop, DEPTH);
}

/* One that the loop does not change, or that it carries round. Other maps have no view. */
static bool is_steady_map(const Inst *map, const Guesses *guesses)
{
    if (is_fixed(map, guesses))
        return true;
    if (map->op == IR_PHI && map->block == map->block->loop->header)
        return !is_filled_by_walk(map, map->block->loop);
    bool is_update = map->op == IR_PHI || map->op == IR_PUT || ir_builtin_has(map, UPDATES_FIRST);
    return is_update && is_steady_map(ir_operand(map, 0), guesses);
}

/* With no call left in the loop, the fields of its maps are read just once. */
static bool works_on_direct_table(const Inst *inst, const Guesses *guesses)
{
    if (!is_large_set(ir_operand_type(inst, 0)) || !is_steady_map(ir_operand(inst, 0), guesses))
        return false;
    if (ir_is_builtin(inst, BI_UNSHARE))
        return inst->next->op == IR_PLACE && may_be_in_direct_table(inst->next);
    if (ir_builtin_has(inst, STORES) && type_is(ir_operand_type(inst, 2), TY_OM))
        return false;
    return (inst->op == IR_PLACE || ir_builtin_has(inst, SELECTS | STORES)) &&
           may_be_in_direct_table(inst);
}

static bool is_used_after(const Inst *update, const Inst *user)
{
    FOR_EACH (use, user->uses)
        if (use.value == ir_operand(update, 0) &&
            (user->op == IR_PHI
                 ? cfg_dominates(update->block, user->block->predecessors.items[use_at])
                 : cfg_precedes(update, user)))
            return true;
    return false;
}

/* The original still holds it. */
static bool is_row_of_copy(const Inst *row, const Guesses *guesses)
{
    const Inst *whole = row->op == IR_TAKE ? ir_operand(row, 0) : NULL;
    return whole && ir_is_builtin(whole, BI_UNSHARE) && !is_fixed(whole, guesses) &&
           type_is(whole->type, TY_TUPLE | TY_OM) && !guesses->chosen[whole->id];
}

/* The next round still needs the container, or the rest of this one, or it may share with another.
 */
static bool updates_a_copy(const Inst *update, const Guesses *guesses)
{
    const Inst *container = ir_operand(update, 0);
    const Type *type = ir_operand_type(update, 0);
    if (!builtin_has(update->builtin, UPDATES_FIRST) || !type_is_counted(type))
        return false;
    if (is_fixed(container, guesses))
        return true;
    if (!type_is(type, TY_TUPLE | TY_OM))
        return false;
    if (ir_container_of(container) || ir_is_builtin(container, BI_SLICE) ||
        is_row_of_copy(container, guesses))
        return true;
    FOR_EACH (block, guesses->loop->blocks)
        FOR_EACH_INST (user, block)
            if (is_used_after(update, user))
                return true;
    return false;
}

Assumption choose_assumption(const Inst *inst, const Guesses *guesses)
{
    if (inst->op == IR_PHI)
        return assume_of_phi(inst, guesses);
    if (inst->op == IR_PLACE && works_on_direct_table(inst, guesses))
        return ASSUME_INLINE;
    if (inst->op == IR_PLACE)
        return is_likely_tuple(inst) && is_likely_in_words(inst) ? ASSUME_TUPLE : ASSUME_NOTHING;
    if (inst->op != IR_BUILTIN || inst->is_cold || !inst->uses.count)
        return ASSUME_NOTHING;
    if (updates_a_copy(inst, guesses))
        return ASSUME_NOTHING;
    InstTest *hardly_misses = descriptor_of(inst->builtin)->hardly_misses;
    if ((hardly_misses && hardly_misses(inst)) || works_on_direct_table(inst, guesses))
        return ASSUME_INLINE;
    if (ir_builtin_has(inst, APPENDS))
        return extends_own_tuple(inst, guesses->chosen) ? ASSUME_TUPLE : ASSUME_NOTHING;
    if (served_by_paths(inst) & ON_TUPLE)
        return is_likely_tuple(inst) ? ASSUME_TUPLE : ASSUME_NOTHING;
    if (!ir_is_repeatable(inst))
        return ASSUME_NOTHING;
    Assumption assumption = assume_of_numbers(inst, guesses);
    return is_likely_on_numbers(inst) && has_slow_path(inst, assumption) ? assumption
                                                                         : ASSUME_NOTHING;
}

/* The kind that a user takes the item for: 0 if it does not say, and TY_OM if a hole will do. */
static uint32_t kind_wanted_by(const Inst *user, const Guesses *guesses)
{
    if (user->op != IR_BUILTIN || !cfg_loop_has(guesses->loop, user->block))
        return 0;
    Assumption assumption = guesses->chosen[user->id];
    if (is_on_numbers(assumption))
        return assumption == ASSUME_SMALL ? TY_SMALL : TY_REAL;
    if (builtin_has(user->builtin, AFFIRMS | NEGATES))
        return TY_BOOLEAN;
    if (user->builtin == BI_IS_NUMERIC || only_guards_cold_code(user))
        return 0;
    bool passes_it_on = assumption == ASSUME_TUPLE || builtin_has(user->builtin, STORES | APPENDS);
    return passes_it_on || ir_may_fault(user) ? 0 : TY_OM;
}

static bool is_used_as_index(const Inst *item, InstList users, const Guesses *guesses)
{
    FOR_EACH (user, users)
        if (guesses->chosen[user->id] == ASSUME_TUPLE && user->uses.count > 1 &&
            ir_operand(user, 1) == item && !ir_builtin_has(user, APPENDS))
            return true;
    return false;
}

const Type *choose_item_type(const Inst *fetch, InstList users, const Guesses *guesses)
{
    uint32_t kinds = fetch->type->kinds & ~TY_OM;
    uint32_t wanted = is_used_as_index(fetch, users, guesses) ? TY_SMALL : 0;
    FOR_EACH (user, users)
        wanted |= kind_wanted_by(user, guesses);
    if (wanted & TY_OM && type_may_be(fetch->type, TY_OM))
        return NULL;
    if (kinds == TY_REAL || kinds == TY_BOOLEAN || kinds == TY_SMALL)
        return type_of_kinds(kinds);
    bool is_mixed = type_is_mixture(fetch->type) || (guesses->prefers_reals && wanted & TY_REAL &&
                                                     kinds & TY_REAL && kinds & TY_SMALL);
    if (is_mixed && wanted != TY_SMALL && is_from_list(fetch))
        return type_held_by(LAYOUT_REALS);
    /* Arithmetic on reals takes integers too, and so says little. */
    if (wanted & TY_REAL && !(kinds & ~TY_INTEGER))
        wanted = TY_SMALL;
    bool is_one_kind = wanted == TY_SMALL || wanted == TY_BOOLEAN ||
                       (wanted == TY_REAL && guesses->prefers_reals &&
                        !varies_in_kind(fetch, fetch->type, guesses->loop));
    return is_one_kind && wanted & kinds ? type_of_kinds(wanted) : NULL;
}

/* Data often mixes integers and reals, and no test on entry can foresee which comes next. */
bool is_only_a_guess(const Inst *inst, Assumption assumption)
{
    if (assumption == ASSUME_TUPLE)
        return type_may_be(ir_operand_type(inst, 0), TY_SET | TY_STRING);
    if (assumption == ASSUME_INLINE && is_large_set(ir_operand_type(inst, 0)))
        return true;
    if (assumption == ASSUME_NUMBER)
        return !type_is_mixture(inst->type);
    FOR_EACH (use, inst->uses)
        if (assumption == ASSUME_SMALL && is_fetched(use.value) && type_may_be(use.type, TY_REAL))
            return true;
    return false;
}

uint32_t kind_expected(const Inst *inst, Assumption assumption, size_t index, bool is_carried)
{
    if (assumption == ASSUME_INLINE && is_large_set(ir_operand_type(inst, 0)))
        return 0;
    if (assumption == ASSUME_TUPLE || assumption == ASSUME_INLINE)
        return index == 1 && builtin_store_of(inst->builtin) ? TY_SMALL : 0;
    if (assumption == ASSUME_SMALL)
        return TY_SMALL;
    /* What a loop carries through arithmetic on reals is real from the second round on. */
    const Type *type = ir_operand_type(inst, index);
    if (!type_may_be(type, TY_REAL))
        return TY_SMALL;
    return !type_may_be(type, TY_SMALL) || (is_carried && type_may_be(inst->type, TY_REAL))
               ? TY_REAL
               : 0;
}
