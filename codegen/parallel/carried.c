#include "codegen/parallel/carried.h"

#include "codegen/analysis/formers.h"
#include "codegen/opt/catching.h"
#include "codegen/opt/passes.h"
#include "codegen/parallel/slices.h"

enum { MOST_VERSIONS = 64 };

typedef struct {
    const Rounds *rounds;
    const InstList *users;
    Carried carried;
    InstList seeding; /* ends of blocks from which a phi takes an element for a total of om */
    InstList seeded;  /* the updates that those guard */
    const Inst *stray;
    bool is_read, is_always_stored, may_store_om;
} Finder;

static Arena *scratch_of(const Finder *f)
{
    return f->rounds->loop->header->function->module->scratch;
}

static bool add_version(Finder *f, Inst *version)
{
    if (!ir_is_among(f->carried.versions, version))
        PUSH(scratch_of(f), f->carried.versions, version);
    return f->carried.versions.count <= MOST_VERSIONS;
}

/* Does each phi join only versions? */
static bool is_closed(const Finder *f)
{
    FOR_EACH (version, f->carried.versions)
        FOR_EACH (use, version->uses) {
            if (version->op != IR_PHI || ir_is_among(f->carried.versions, use.value))
                continue;
            const Block *from = version->block->predecessors.items[use_at];
            if (cfg_loop_has(f->rounds->loop, from) && !ir_is_among(f->seeding, from->last))
                return false;
        }
    return true;
}

static bool follow_versions(Finder *f, bool (*accepts)(Finder *f, Inst *user, const Inst *version))
{
    add_version(f, f->carried.phi);
    FOR_EACH (version, f->carried.versions)
        FOR_EACH (user, f->users[version->id]) {
            if (!cfg_loop_has(f->rounds->loop, user->block) || user == f->carried.phi)
                continue;
            bool is_inner_phi = user->op == IR_PHI && user->block != f->rounds->loop->header;
            if (!(is_inner_phi ? add_version(f, user) : accepts(f, user, version)))
                return false;
        }
    return is_closed(f);
}

/* Totals */

/* What combines two totals that are made by such updates; BI_NONE if this is none. */
static BuiltinId combination_for(const Inst *update, const Inst *version)
{
    if (update->op != IR_BUILTIN || update->uses.count != 2)
        return BI_NONE;
    size_t other = ir_operand(update, 0) == version;
    if (type_is(ir_operand_type(update, other), TY_REAL))
        return other && is_extreme(update->builtin) ? update->builtin : BI_NONE;
    if (!type_is(ir_operand_type(update, other), TY_INTEGER))
        return BI_NONE;
    switch (update->builtin) {
    case BI_SUBTRACT:
        return other ? BI_ACCUMULATE : BI_NONE;
    case BI_ADD:
        return BI_ACCUMULATE;
    case BI_ACCUMULATE:
    case BI_MULTIPLY:
    case BI_MAX:
    case BI_MIN:
        return update->builtin;
    default:
        return BI_NONE;
    }
}

/* A fold's `total := if total = om then x else total op x end`. */
static bool is_seeding(Finder *f, const Inst *test, const Inst *version)
{
    Block *block = test->block, *seed = block->successors[0], *step = block->successors[1];
    if (f->users[test->id].count != 1 || f->users[test->id].items[0] != block->last ||
        step->predecessors.count != 1 || step->first->next != step->last || step->successors[1])
        return false;
    Inst *update = step->first;
    Block *join = step->successors[0];
    if (seed == join)
        seed = block;
    else if (seed->first->op != IR_JUMP || seed->predecessors.count != 1 ||
             seed->successors[0] != join)
        return false;
    if (!combination_for(update, version) || ir_operand(update, 0) != version ||
        update->builtin == BI_SUBTRACT || !cfg_loop_has(f->rounds->loop, join))
        return false;
    FOR_EACH_PHI (phi, join) {
        const Inst *stepped = ir_operand(phi, ir_predecessor_index(join, step));
        if (!ir_same_value(ir_operand(phi, ir_predecessor_index(join, seed)),
                           stepped == update ? ir_operand(update, 1) : stepped))
            return false;
    }
    PUSH(scratch_of(f), f->seeding, seed->last);
    PUSH(scratch_of(f), f->seeded, update);
    return true;
}

static bool shows_to_handler(Finder *f, const Inst *lend)
{
    const Inst *earlier = f->carried.watch;
    f->carried.watch = lend;
    return ir_is_watch(lend) && (!earlier || earlier->index == lend->index);
}

static bool only_totals(Finder *f, Inst *user, const Inst *version)
{
    if (user->op == IR_KEEP)
        return true;
    if (user->op == IR_LEND_GLOBAL)
        return shows_to_handler(f, user);
    if (ir_is_builtin(user, BI_IS_OM))
        return is_seeding(f, user, version);
    BuiltinId combine = combination_for(user, version), earlier = f->carried.combine;
    f->carried.combine = combine;
    if (combine)
        f->carried.kinds |= ir_operand_type(user, ir_operand(user, 0) == version)->kinds & TY_REAL
                                ? TY_REAL
                                : TY_INTEGER;
    return combine && (!earlier || earlier == combine) && add_version(f, user);
}

/* A total that may be om starts so in a task, where that must mean nothing yet. */
static bool are_updates_sure(const Finder *f)
{
    bool may_be_om = type_may_be(f->carried.phi->type, TY_OM);
    FOR_EACH (update, f->carried.versions) {
        if (update->op == IR_PHI)
            continue;
        bool is_first = ir_is_among(f->carried.versions, ir_operand(update, 0));
        if (is_first && ir_is_among(f->carried.versions, ir_operand(update, 1)))
            return false;
        if (may_be_om && !ir_is_among(f->seeded, update) &&
            !(is_first && update->builtin == BI_ACCUMULATE))
            return false;
    }
    return true;
}

static bool is_total(Finder *f)
{
    const Type *type = f->carried.phi->type;
    if (!type_is(type, TY_NUMBER | TY_OM) || !follow_versions(f, only_totals) ||
        !are_updates_sure(f))
        return false;
    return f->carried.kinds == TY_REAL ||
           (f->carried.kinds == TY_INTEGER && !type_may_be(type, TY_REAL));
}

/* Containers as totals */

static bool is_first_operand_alone(const Inst *user, const Inst *version)
{
    FOR_EACH (use, user->uses)
        if ((use.value == version) != (use_at == 0))
            return false;
    return true;
}

static bool only_gathers(Finder *f, Inst *user, const Inst *version)
{
    return ir_is_builtin(user, BI_WITH) && !(user->index & IS_GATHERED) &&
           is_first_operand_alone(user, version) && add_version(f, user);
}

static bool is_set_of_few(Finder *f)
{
    return has_few_possible_members(f->carried.phi->type) && follow_versions(f, only_gathers);
}

static Inst *only_user_of(const Finder *f, const Inst *value)
{
    return !ir_is_constant(value) && f->users[value->id].count == 1 ? f->users[value->id].items[0]
                                                                    : NULL;
}

/* The store of `c(k) +:= e` that this fetch begins, or NULL. */
static const Inst *store_of_count(const Finder *f, const Inst *fetch)
{
    if (ir_is_constant(fetch) || fetch->builtin != BI_APPLY)
        return NULL;
    const Inst *sum = only_user_of(f, fetch), *store = sum ? only_user_of(f, sum) : NULL;
    const Type *key = ir_operand_type(fetch, 1);
    if (!store || !ir_is_builtin(sum, BI_ACCUMULATE) || ir_operand(sum, 0) != fetch ||
        !type_is(ir_operand_type(sum, 1), TY_INTEGER) || store->builtin != BI_STORE ||
        store->op == IR_DETACH)
        return NULL;
    bool is_sound_key =
        type_is(f->carried.phi->type, TY_SET) || (type_is(key, TY_SMALL) && key->range.low >= 1);
    return is_sound_key && ir_operand(store, 0) == ir_operand(fetch, 0) &&
                   ir_same_value(ir_operand(store, 1), ir_operand(fetch, 1))
               ? store
               : NULL;
}

static bool only_counts(Finder *f, Inst *user, const Inst *version)
{
    if (!is_first_operand_alone(user, version))
        return false;
    if (ir_is_builtin(user, BI_UNSHARE))
        return add_version(f, user);
    if (user->builtin != BI_STORE || user->op == IR_DETACH)
        return user->op == IR_PLACE || store_of_count(f, user);
    const Inst *sum = ir_operand(user, 2);
    f->carried.store = user;
    return sum->uses.count && store_of_count(f, ir_operand(sum, 0)) == user && add_version(f, user);
}

/* A task counts in a map, even for a tuple. */
static bool is_counts(Finder *f)
{
    const Type *type = f->carried.phi->type;
    bool is_map = type_is(type, TY_SET) && type_has_only_maps(type);
    const Type *count = is_map ? type_part(type_member(type), 1) : type_item(type);
    return (is_map || type_is(type, TY_TUPLE)) && type_is(count, TY_INTEGER | TY_OM) &&
           follow_versions(f, only_counts) && f->carried.store;
}

/* Rows */

/* No two rounds have the same, and it is there from the start of the round. */
static Inst *key_of_own(const Rounds *rounds)
{
    if (rounds->drive == BY_COUNTER || rounds->drive == BY_STRIDE)
        return rounds->driver;
    if (!rounds->element || rounds->element->block != rounds->loop->header->successors[0])
        return NULL;
    if (key_of_round(rounds))
        return rounds->element->repeats_keys ? NULL : key_of_round(rounds);
    return type_is(ir_operand_type(rounds->element, 0), TY_SET) ? rounds->element : NULL;
}

/* The task checks that it is an integer, and that no factor is 0. */
static bool is_linear(const Finder *f, const Inst *key, int depth)
{
    if (key == f->carried.source)
        return true;
    if (!depth || !(ir_is_builtin(key, BI_ADD) || ir_is_builtin(key, BI_SUBTRACT) ||
                    ir_is_builtin(key, BI_MULTIPLY)))
        return false;
    size_t fixed = is_same_in_all_rounds(f->rounds->loop, ir_operand(key, 1));
    return is_same_in_all_rounds(f->rounds->loop, ir_operand(key, fixed)) &&
           is_linear(f, ir_operand(key, !fixed), depth - 1);
}

static bool is_same_key(const Finder *f, const Inst *a, const Inst *b)
{
    if (ir_same_value(a, b))
        return true;
    if (a == f->carried.source || loop_is_invariant(f->rounds->loop, a) ||
        !ir_is_builtin(b, a->builtin) || a->uses.count != b->uses.count)
        return false;
    FOR_EACH (use, a->uses)
        if (!is_same_key(f, use.value, ir_operand(b, use_at)))
            return false;
    return true;
}

/* An index below 1 may count from the end. The task checks for that, in what is surely a tuple. */
static bool is_at_own_key(Finder *f, const Inst *access)
{
    enum { DEEPEST_KEY = 4 };
    const Type *container = f->carried.phi->type, *type = ir_operand_type(access, 1);
    Inst *key = ir_operand(access, 1);
    bool is_number = type_is(type, TY_NUMBER) && type_may_be(type, TY_SMALL);
    if (key != f->carried.source && !(is_number && is_linear(f, key, DEEPEST_KEY)))
        return false;
    f->carried.key = f->carried.key ? f->carried.key : key;
    return is_same_key(f, f->carried.key, key) &&
           (!type_may_be(container, TY_TUPLE) ||
            (type_is(type, TY_INTEGER) && (type_is(container, TY_TUPLE) || type->range.low >= 1)) ||
            (type_is(container, TY_TUPLE) && key != f->carried.source));
}

static bool only_own_row(Finder *f, Inst *user, const Inst *version)
{
    if (!is_first_operand_alone(user, version))
        return false;
    if (ir_is_builtin(user, BI_UNSHARE))
        return add_version(f, user);
    if (user->uses.count < 2 || !is_at_own_key(f, user))
        return false;
    if (user->op == IR_PLACE)
        return true;
    if (user->builtin == BI_APPLY)
        return f->is_read = true;
    if (user->builtin != BI_STORE)
        return false;
    if (user->op != IR_DETACH) {
        f->carried.store = user;
        f->may_store_om |= type_may_be(ir_operand_type(user, 2), TY_OM);
        f->is_always_stored |= loop_always_runs(f->rounds->loop, user->block);
    }
    return add_version(f, user);
}

/* Storing back what was read leaves a tuple as it was, but not a map with several images there.
 * That reads as om, and so can be told from a store unless one may be of om. */
static bool is_rows(Finder *f)
{
    const Type *type = f->carried.phi->type;
    f->carried.source = key_of_own(f->rounds);
    if (!f->carried.source || !type_is(type, TY_TUPLE | TY_SET) ||
        f->rounds->loop->header->function->is_watched || !follow_versions(f, only_own_row))
        return false;
    f->carried.skips_om = !f->is_always_stored && !type_is(type, TY_TUPLE);
    return f->is_read && f->carried.store && !(f->carried.skips_om && f->may_store_om);
}

static bool notes_strays(Finder *f, Inst *user, const Inst *version)
{
    if (only_own_row(f, user, version))
        return true;
    if (user->site && (!f->stray || user->id < f->stray->id))
        f->stray = user;
    return !updates_container(user) || ir_operand(user, 0) != version || add_version(f, user);
}

const Inst *stray_from_rows(const Rounds *rounds, const InstList *users, Inst *phi)
{
    Finder f = {rounds, users, .carried = {phi, .source = key_of_own(rounds)}};
    if (f.carried.source)
        follow_versions(&f, notes_strays);
    return f.carried.store ? f.stray : NULL;
}

Carried classify_carried(const Rounds *rounds, const InstList *users, Inst *phi,
                         bool wants_containers)
{
    if (phi == rounds->driver && rounds->drive == BY_STRIDE)
        return (Carried){phi, .kind = CARRIED_STEPPER};
    if (phi == rounds->driver && rounds->drive != BY_COUNTER)
        return (Carried){phi, .kind = rounds->drive == BY_WALK ? CARRIED_CURSOR : CARRIED_SUBSET};
    if (step_of(rounds, phi))
        return (Carried){phi, CARRIED_STEPPER, .step = step_of(rounds, phi)};
    if (phi->is_cache)
        return (Carried){phi, .kind = CARRIED_CACHE};
    Finder total = {rounds, users, .carried = {phi, .kind = CARRIED_TOTAL}};
    if (is_total(&total))
        return total.carried;
    Finder rows = {rounds, users, .carried = {phi, .kind = CARRIED_ROWS}};
    if (is_rows(&rows))
        return rows.carried;
    Finder set = {rounds, users,
                  .carried = {phi, CARRIED_TOTAL, .kinds = TY_SET, .combine = BI_ADD}};
    if (wants_containers && is_set_of_few(&set))
        return set.carried;
    Finder counts = {rounds, users,
                     .carried = {phi, CARRIED_TOTAL, .kinds = TY_SET, .combine = BI_ADD_COUNTS}};
    return wants_containers && is_counts(&counts) ? counts.carried
                                                  : (Carried){phi, .kind = CARRIED_ORDERED};
}
