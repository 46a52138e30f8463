/* Looking a value up in a constant set, tuple or map whose keys are words. Each key has a slot of
 * its own, so one comparison decides, with no branch. */
#include "codegen/llvm/paths/constant_tables.h"

#include "codegen/llvm/lower/linkage.h"
#include "codegen/llvm/paths/path.h"
#include "codegen/llvm/paths/perfect_hash.h"

typedef struct {
    LLVMValueRef is_found, value;
} Found;

static LLVMValueRef emit_top_bits(Lowering *lw, TopBits top, LLVMValueRef word)
{
    return binary_by(lw, LLVMLShr, binary_by(lw, LLVMMul, word, top.factor), 64 - top.bits);
}

static LLVMValueRef emit_slot(Lowering *lw, const PerfectHash *hash, LLVMValueRef word)
{
    LLVMValueRef slot = emit_top_bits(lw, hash->slot, word);
    if (!hash->bucket.bits)
        return slot;
    size_t count = (size_t)1 << hash->bucket.bits;
    LLVMValueRef *shifts = NEW_ARRAY(lw->arena, LLVMValueRef, count);
    for (size_t i = 0; i < count; i++)
        shifts[i] = LLVMConstInt(lw->i32, hash->shifts[i], false);
    LLVMValueRef shift = item_among(lw, shifts, count, emit_top_bits(lw, hash->bucket, word));
    return binary(lw, LLVMXor, slot, widened(lw, shift));
}

/* Of `words`, which stand beside the keys. Other slots hold 0, which is no value. */
static LLVMValueRef word_in_slot(Lowering *lw, const PerfectHash *hash, Words keys, Words words,
                                 LLVMValueRef slot)
{
    size_t count = (size_t)1 << hash->slot.bits;
    LLVMValueRef *slots = NEW_ARRAY(lw->arena, LLVMValueRef, count);
    for (size_t i = 0; i < count; i++)
        slots[i] = constant(lw, 0);
    FOR_EACH (key, keys)
        slots[perfect_slot(hash, key)] = constant(lw, words.items[key_at]);
    return item_among(lw, slots, count, slot);
}

/* A value that is none of the `unsure` equals a key only if it is the same word. */
static bool look_up(Path *p, size_t sought, const WordTable *table, uint32_t unsure, Found *found)
{
    Lowering *lw = p->lw;
    PerfectHash hash;
    FOR_EACH (key, table->keys)
        unsure |= setl_is_packed_tuple(key) ? AS_ARRAY : 0;
    if (ir_is_unbuilt(ir_operand(p->inst, sought)) || surely_has(p, sought, unsure) ||
        !find_perfect_hash(lw->arena, table->keys.items, table->keys.count, &hash))
        return false;
    guard_encoding(p, sought, ~unsure);
    LLVMValueRef word = word_of(p, sought), slot = emit_slot(lw, &hash, word);
    found->is_found =
        compare(lw, LLVMIntEQ, word, word_in_slot(lw, &hash, table->keys, table->keys, slot));
    if (table->values.count)
        found->value = word_in_slot(lw, &hash, table->keys, table->values, slot);
    return true;
}

static bool yield_found_or(Path *p, Found found, Value otherwise)
{
    return yield(p, choose(p->lw, found.is_found, found.value, constant(p->lw, otherwise)),
                 REPR_WORD);
}

/* A tuple's items are compared by `=`, so a real may find an integer. */
bool listed_member(Path *p)
{
    WordTable table;
    Found found = {0};
    uint32_t unsure = type_is(p->operands[1].type, TY_TUPLE) ? AS_ANY_REAL : 0;
    return ir_constant_members(p->lw->module, ir_operand(p->inst, 1), MOST_LISTED_KEYS,
                               p->lw->arena, &table) &&
           look_up(p, 0, &table, unsure, &found) && yield_membership(p, found.is_found);
}

const WordTable *listed_pairs(Lowering *lw, const Inst *map)
{
    if (map->op != IR_CONSTANT)
        return NULL;
    const char *key = (const char *)&map->index;
    WordTable *table = table_find(&lw->listed_maps, key, sizeof map->index);
    if (!table) {
        table = NEW(lw->arena, WordTable);
        if (!ir_constant_pairs(lw->module, map, MOST_LISTED_KEYS, lw->arena, table))
            *table = (WordTable){0};
        table_store(lw->arena, &lw->listed_maps, key, sizeof map->index, table);
    }
    return table->keys.count ? table : NULL;
}

bool listed_value(Path *p)
{
    const WordTable *table = listed_pairs(p->lw, ir_operand(p->inst, 0));
    Found found = {0};
    return table && look_up(p, 1, table, AS_OM, &found) && yield_found_or(p, found, SETL_OM);
}

bool listed_key(Path *p)
{
    const WordTable *table = listed_pairs(p->lw, ir_operand(p->inst, 0));
    Found found = {0};
    return table && look_up(p, 1, table, AS_OM, &found) && yield(p, found.is_found, REPR_BOOLEAN);
}

static bool counts_up(Words words)
{
    FOR_EACH (word, words)
        if (!setl_is_small(word) || word != words.items[0] + 2 * (uint64_t)word_at)
            return false;
    return words.count;
}

/* Where keys and values both count up, a sum does. Any other word than a small integer is at an odd
 * distance, which the rotation makes huge. */
static bool count_along(Path *p, size_t sought, const WordTable *table, Found *found)
{
    Lowering *lw = p->lw;
    if (!counts_up(table->keys) || !counts_up(table->values) || !may_have(p, sought, AS_SMALL))
        return false;
    guard_encoding(p, sought, ~AS_ANY_REAL);
    LLVMValueRef distance = binary_by(lw, LLVMSub, word_of(p, sought), table->keys.items[0]);
    LLVMValueRef steps =
        call_intrinsic(lw, "llvm.fshr", VALUES(distance, distance, constant(lw, 1)));
    *found = (Found){compare_to(lw, LLVMIntULT, steps, table->keys.count),
                     binary_by(lw, LLVMAdd, distance, table->values.items[0])};
    return true;
}

/* The map of a `case` has this one use. */
bool listed_case(Path *p)
{
    WordTable table;
    Found found = {0};
    return ir_constant_pairs(p->lw->module, ir_operand(p->inst, 0), SIZE_MAX, p->lw->arena,
                             &table) &&
           (count_along(p, 1, &table, &found) || look_up(p, 1, &table, AS_ANY_REAL, &found)) &&
           yield_found_or(p, found, p->inst->builtin == BI_CASE_VALUE ? SETL_OM : setl_small(0));
}
