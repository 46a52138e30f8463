/* Reading and updating shaped maps (runtime/set/shaped.h). The key's word gives a place in the
 * shape's index, which is a constant for a name; that has the slot, if the key there is the same.
 */
#include "codegen/llvm/paths/map_views.h"
#include "codegen/llvm/paths/maps.h"
#include "runtime/set/map_shape.h"
#include "runtime/set/uses.h"
#include "runtime/value/layout.h"

/* A trie has many small maps, and no loop stays with one, so their size is what counts. */
static bool may_be_node_of_trie(const Type *map)
{
    return !map->member || type_leads_to_knot(map->member);
}

/* Other maps from characters are direct tables, unless the program names those. */
static bool may_be_shaped(const Path *p, const Use *key)
{
    const Type *keys = type_part(type_member(p->operands[0].type), 0);
    if (!p->lw->has_fast_paths || p->lw->is_cold || !may_have(p, 0, AS_SET) ||
        (p->inst->assumes && p->inst->assumes != ASSUME_INLINE) || ir_is_unbuilt(key->value) ||
        !type_may_be(keys, TY_STRING) || view_of_access(p))
        return false;
    if (!type_is(key->type, TY_STRING | TY_OM))
        return type_may_be(key->type, TY_STRING) && type_is(keys, TY_STRING) &&
               !type_has_only_characters(keys);
    return type_may_be(key->type, TY_STRING) &&
           (key->type->texts || may_be_node_of_trie(p->operands[0].type) ||
            !type_has_only_characters(key->type) ||
            (type_is(keys, TY_STRING) && (keys->texts || !type_has_only_characters(keys))));
}

static const Use *key_of(const Path *p)
{
    return &p->inst->uses.items[1];
}

static LLVMValueRef guard_shaped(Path *p, const Use *key)
{
    Lowering *lw = p->lw;
    bool is_sure = surely_has(p, 0, AS_SET | AS_ANY_MASK | AS_OM);
    guard_encoding(p, 0, is_sure ? AS_SET : AS_OBJECT);
    LLVMValueRef map = object_of(lw, word_of(p, 0));
    LLVMValueRef kind_and_form = load(lw, LLVMInt16TypeInContext(lw->context),
                                      field(lw, map, offsetof(Object, kind)), SORT_KIND);
    (key->type->texts ? guard : branch_on)(
        p, compare_to(lw, LLVMIntEQ, kind_and_form, KIND_SET | SET_IS_SHAPED << 8));
    p->operands[0].encodings = AS_SET;
    return map;
}

/* Nothing but the map holds its values, so it need forget nothing but its hash. */
static void guard_ready(Path *p, LLVMValueRef map)
{
    Lowering *lw = p->lw;
    guard(p, has_one_holder(lw, map));
    guard(p, compare_to(lw, LLVMIntEQ, set_count(lw, map, offsetof(SetHead, ordered)), 0));
    store_set_count(lw, map, offsetof(ShapedMap, hash), LLVMConstNull(lw->i32));
}

typedef struct {
    LLVMValueRef word, number, is_found;
    LLVMValueRef place; /* if it is found */
} KeySlot;

static KeySlot find_slot(Lowering *lw, LLVMValueRef map, const Use *key)
{
    KeySlot slot = {.word = value_as(lw, key->value, REPR_WORD)};
    LLVMValueRef shape = set_pointer(lw, map, offsetof(ShapedMap, shape));
    LLVMValueRef home = binary_by(
        lw, LLVMLShr, binary_by(lw, LLVMMul, slot.word, SHAPE_HASH_FACTOR), 64 - SHAPE_INDEX_BITS);
    slot.number = widened(lw, load(lw, lw->i8, address(lw, shape, home), SORT_KIND));
    LLVMValueRef keys = field(lw, shape, offsetof(MapShape, keys));
    slot.is_found = compare(
        lw, LLVMIntEQ, load(lw, lw->i64, word_at(lw, keys, slot.number), SORT_KIND), slot.word);
    slot.place =
        word_at(lw, field(lw, map, offsetof(ShapedMap, values) - sizeof(Value)), slot.number);
    return slot;
}

/* Reading */

/* A word that has no slot is absent, but a long string may be there as another Object. */
static LLVMValueRef guard_value(Path *p)
{
    Lowering *lw = p->lw;
    const Use *key = key_of(p);
    KeySlot slot = find_slot(lw, guard_shaped(p, key), key);
    uint32_t encodings = encodings_of_use(key);
    if (!(encodings & AS_SHORT_STRING)) {
        guard(p, slot.is_found);
        return load(lw, lw->i64, slot.place, SORT_ITEM);
    }
    Join join = {0};
    LLVMBasicBlockRef absent = add_block(lw, "absent");
    go_on_if(lw, slot.is_found, absent, true);
    join_add(lw, &join, load(lw, lw->i64, slot.place, SORT_ITEM));
    go_on_in(lw, absent);
    guard(p, compare_to(lw, LLVMIntEQ, slot.number, 0));
    guard(p, has_encoding(lw, slot.word, encodings, AS_SHORT_STRING));
    join_add(lw, &join, constant(lw, SETL_OM));
    return join_finish(lw, &join);
}

bool shaped_map_value(Path *p)
{
    return may_be_shaped(p, key_of(p)) && yield_element(p, guard_value(p));
}

bool shaped_has_key(Path *p)
{
    return may_be_shaped(p, key_of(p)) &&
           yield(p, compare_to(p->lw, LLVMIntNE, guard_value(p), SETL_OM), REPR_BOOLEAN);
}

/* Updating */

typedef struct {
    LLVMValueRef map, place, old;
} Target;

static Target guard_target(Path *p, const Use *key)
{
    LLVMValueRef map = guard_shaped(p, key);
    KeySlot slot = find_slot(p->lw, map, key);
    guard(p, slot.is_found);
    guard_ready(p, map);
    return (Target){map, slot.place, load(p->lw, p->lw->i64, slot.place, SORT_ITEM)};
}

static LLVMValueRef is_vacant(Lowering *lw, Target target)
{
    return compare_to(lw, LLVMIntEQ, target.old, SETL_OM);
}

static bool yield_filled(Path *p, Target target, LLVMValueRef value)
{
    Lowering *lw = p->lw;
    size_t count = offsetof(SetHead, count);
    LLVMValueRef growth = LLVMBuildZExt(lw->builder, is_vacant(lw, target), lw->i32, "");
    store_set_count(lw, target.map, count,
                    binary(lw, LLVMAdd, set_count(lw, target.map, count), growth));
    store(lw, value, target.place, SORT_ITEM);
    return yield(p, take_word(p, 0), REPR_WORD);
}

bool shaped_store(Path *p)
{
    if (!may_store_value(p) || !may_be_shaped(p, key_of(p)))
        return false;
    guard_encoding(p, 2, ~(uint32_t)AS_OM);
    Target target = guard_target(p, key_of(p));
    LLVMValueRef value = take_word(p, 2);
    const Type *pairs = type_having_part(type_member(p->operands[0].type), 0, p->operands[1].type);
    /* A detached value leaves `true` behind, which the map's type does not show. */
    release(p->lw, target.old, encodings_of(type_part(pairs, 1)) | AS_OM | AS_BOOLEAN);
    return yield_filled(p, target, value);
}

/* Is the empty set about to become a record or a node, though its first key be one character? */
static bool may_start_shape(const Path *p)
{
    size_t length;
    if (p->inst->assumes || surely_has(p, 2, AS_OM) || !may_have(p, 0, AS_PLAIN_MASK))
        return false;
    if (type_constant_text(p->operands[1].type, &length) &&
        ir_is_word(ir_operand(p->inst, 0), SETL_EMPTY_SET))
        return true;
    return type_is(p->operands[1].type, TY_STRING) &&
           type_has_only_characters(p->operands[1].type) &&
           may_have(p, 2, AS_PLAIN_MASK | AS_SET | AS_ARRAY) && may_be_node_of_trie(p->inst->type);
}

bool shaped_start(Path *p)
{
    if (!may_start_shape(p))
        return false;
    branch_on(p, compare_to(p->lw, LLVMIntEQ, word_of(p, 0), SETL_EMPTY_SET));
    p->operands[0].encodings = AS_PLAIN_MASK;
    guard_encoding(p, 2, ~(uint32_t)AS_OM);
    return yield(p, call_runtime(p->lw, RT_MAP_OF_NAME, VALUES(word_of(p, 1), take_word(p, 2))),
                 REPR_WORD);
}

bool shaped_place(Path *p)
{
    Lowering *lw = p->lw;
    if (!may_be_shaped(p, key_of(p)))
        return false;
    Target target = guard_target(p, key_of(p));
    if (p->inst->assumes) {
        guard(p, negation(lw, is_vacant(lw, target)));
        return yield(p, target.place, REPR_PLACE);
    }
    return yield(p, choose(lw, is_vacant(lw, target), LLVMConstNull(lw->ptr), target.place),
                 REPR_PLACE);
}

static bool may_lack_place(const Path *p)
{
    return !ir_operand(p->inst, p->count - 1)->assumes && may_be_shaped(p, key_of(p));
}

/* A shaped map that has no place for a key does not have the key. */
bool shaped_take(Path *p)
{
    if (!type_may_be(p->inst->type, TY_OM) || !may_lack_place(p))
        return false;
    guard_no_place(p);
    guard_shaped(p, key_of(p));
    return yield(p, constant(p->lw, SETL_OM), REPR_WORD);
}

bool shaped_put(Path *p)
{
    if (!may_store_value(p) || !may_lack_place(p))
        return false;
    guard_no_place(p);
    Target target = guard_target(p, key_of(p));
    return yield_filled(p, target, take_word(p, 2));
}

/* `f with [key, value]`, where the key is new. */
bool shaped_with(Path *p)
{
    const Inst *pair = ir_operand(p->inst, 1);
    if (p->inst->index != USED_FOR_VALUES || !ir_is_unbuilt(pair) || !p->operands[0].is_owned ||
        !may_be_shaped(p, pair->uses.items))
        return false;
    guard_item_defined(p, pair, 1);
    Target target = guard_target(p, pair->uses.items);
    guard(p, is_vacant(p->lw, target));
    return yield_filled(p, target, owned_item(p->lw, pair, 1));
}
