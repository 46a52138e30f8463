/* Spares the last search of a routine that remembers its answers:
 *
 *     if known(k) = om then known(k) := v; end if; return known(k);
 *
 * A map that has just been given a value at a key has that value there, and one that is unchanged
 * has what was last found. So where each way in knows the value, a phi stands for the search, which
 * could not have faulted. Containers are left alone, since holding one longer could cost a copy. */
#include "codegen/analysis/uses.h"
#include "codegen/opt/passes.h"

enum { MOST_WAYS = 4, MOST_USERS = 32 };

static bool is_access(const Inst *inst, BuiltinId builtin, const Inst *key)
{
    return ir_is_builtin(inst, builtin) && type_is(ir_operand_type(inst, 0), TY_SET | TY_OM) &&
           ir_same_literal(ir_operand(inst, 1), key);
}

/* What the map is known to have at the key by the end of the block; or NULL. */
static Inst *value_at(const InstList *users, const Inst *map, const Inst *key, const Block *block)
{
    if (is_access(map, BI_STORE, key))
        return ir_operand(map, 2);
    if (ir_is_constant(map) || users[map->id].count > MOST_USERS)
        return NULL;
    FOR_EACH (user, users[map->id])
        if (is_access(user, BI_APPLY, key) && ir_operand(user, 0) == map && !user->replacement &&
            cfg_dominates(user->block, block))
            return user;
    return NULL;
}

/* A key that is made after the join may differ from any before it. */
static bool is_settled_before(const Inst *key, const Block *join)
{
    if (key->op != IR_TUPLE)
        return ir_is_constant(key) || (key->block != join && cfg_dominates(key->block, join));
    FOR_EACH (item, key->uses)
        if (!ir_is_constant(item.value) &&
            (item.value->block == join || !cfg_dominates(item.value->block, join)))
            return false;
    return true;
}

static Inst *known_value(const InstList *users, const Inst *search)
{
    Inst *map = ir_operand(search, 0), *key = ir_operand(search, 1), *values[MOST_WAYS];
    if (is_access(map, BI_STORE, key))
        return ir_operand(map, 2);
    if (map->op != IR_PHI || map->uses.count > MOST_WAYS || !is_settled_before(key, map->block))
        return NULL;
    FOR_EACH (way, map->uses)
        if (!(values[way_at] =
                  value_at(users, way.value, key, map->block->predecessors.items[way_at])))
            return NULL;
    Inst *phi = ir_inst_new(map->block->function, IR_PHI, 0, map->uses.count, values);
    phi->type = search->type;
    return ir_insert_before(map, phi);
}

static bool is_search_for_word(const Inst *inst)
{
    return ir_is_builtin(inst, BI_APPLY) && type_is(ir_operand_type(inst, 0), TY_SET) &&
           !type_is_counted(type_only(inst->type, TY_CONTAINER));
}

void reuse_stored_values(Function *function)
{
    const InstList *users = list_users(function);
    InstList searches = {0};
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block) {
            Inst *value = is_search_for_word(inst) ? known_value(users, inst) : NULL;
            if (!value)
                continue;
            note_rewrite(REWRITE_STORED_VALUE, inst);
            inst->replacement = value;
            PUSH(function->module->scratch, searches, inst);
        }
    if (!searches.count)
        return;
    FOR_EACH (search, searches)
        ir_remove(search);
    ir_resolve(function);
    remove_dead_code(function);
    function->has_stale_types = true;
}
