/* Reading and updating maps. On a map with one value for each key the dialects agree. */
#include "codegen/llvm/paths/maps.h"

#include "codegen/llvm/paths/map_views.h"
#include "runtime/value/layout.h"

/* Where nothing is known, a subscript that may be an index is more likely to be one. */
bool is_likely_map(const Path *p)
{
    const Type *container = p->operands[0].type;
    return may_have(p, 0, AS_SET) && p->lw->has_fast_paths && !p->lw->is_cold &&
           (!p->inst->assumes || p->inst->assumes == ASSUME_INLINE) &&
           (type_is(container, TY_SET | TY_OM) || container->member || !may_have(p, 1, AS_SMALL));
}

static bool plan_access(const Path *p, Key *key)
{
    return is_likely_map(p) && plan_key(&p->inst->uses.items[1], key);
}

/* A map whose keys the program spells out is hardly ever a hashed table. */
static bool is_likely_record(const Path *p)
{
    const Type *key = p->operands[1].type, *keys = type_part(type_member(p->operands[0].type), 0);
    return type_is(key, TY_STRING | TY_OM) && !type_has_only_characters(key) &&
           (ir_is_constant(ir_operand(p->inst, 1)) || keys->texts);
}

static bool plan_value_access(const Path *p, Key *key)
{
    return !is_likely_record(p) && plan_access(p, key);
}

static const Type *part_of_members(const Path *p, size_t index)
{
    return type_part(type_member(p->operands[0].type), index);
}

LLVMValueRef guard_form(Path *p, unsigned form)
{
    guard_encoding(p, 0, AS_SET);
    LLVMValueRef set = object_of(p->lw, word_of(p, 0));
    guard(p, set_has_form(p->lw, set, form));
    return set;
}

enum { EITHER_FORM = VIEWS_VALUES | VIEWS_IMAGES };

static Entry search_to_read(Path *p, Key *key, unsigned forms)
{
    return search_operand(p, key, (Purpose){forms, false, MAY_BE_PRESENT});
}

static Entry search_to_update(Path *p, Key *key)
{
    return search_operand(p, key, (Purpose){VIEWS_VALUES, true, MAY_BE_PRESENT});
}

/* Once it has been searched. */
static LLVMValueRef the_map(Path *p)
{
    return object_of(p->lw, word_of(p, 0));
}

static LLVMValueRef has_form_or_shape(Path *p, unsigned forms)
{
    LLVMValueRef has_form = has_form_of_map(p->lw, the_map(p), forms);
    if (!type_may_be(part_of_members(p, 0), TY_STRING))
        return has_form;
    return binary(p->lw, LLVMOr, has_form, set_has_form(p->lw, the_map(p), SET_IS_SHAPED));
}

LLVMValueRef is_present(Lowering *lw, Entry entry)
{
    return compare_to(lw, LLVMIntNE, entry.value, SETL_OM);
}

/* Reading */

bool map_value(Path *p)
{
    Key key;
    if (!plan_value_access(p, &key))
        return false;
    return yield_element(p, search_to_read(p, &key, VIEWS_VALUES).value);
}

bool map_has_key(Path *p)
{
    Lowering *lw = p->lw;
    Key key;
    if (!plan_access(p, &key))
        return false;
    return yield(p, is_present(lw, search_to_read(p, &key, EITHER_FORM)), REPR_BOOLEAN);
}

static bool comes_in_turn(const Inst *key)
{
    return key->op == IR_ITEM ? ir_is_builtin(ir_operand(key, 0), BI_KEY_LIST)
                              : key->op == IR_PHI && cfg_is_cycle_head(key->block);
}

/* The images of a large relation lie scattered. The later slot is taken from the same page, so it
 * can be read even if it is beyond the table. */
static void fetch_later_image(Lowering *lw, LLVMValueRef place)
{
    enum { BYTES_AHEAD = 64, PAGE_BYTES = 4096, LINE_BYTES = 64 };
    LLVMValueRef here = LLVMBuildPtrToInt(lw->builder, place, lw->i64, "");
    LLVMValueRef later =
        binary(lw, LLVMOr, binary_by(lw, LLVMAnd, here, -(uint64_t)PAGE_BYTES),
               binary_by(lw, LLVMAnd, binary_by(lw, LLVMAdd, here, BYTES_AHEAD), PAGE_BYTES - 1));
    LLVMValueRef image = load(lw, lw->i64, object_of(lw, later), SORT_ITEM);
    for (size_t offset = 0; offset <= LINE_BYTES; offset += LINE_BYTES)
        fetch_line(lw, object_of(lw, binary_by(lw, LLVMAdd, image, offset)));
}

/* A multimap's place holds the image, or else a tuple around a value that was lent out. */
static LLVMValueRef guard_image(Path *p, Entry entry)
{
    Lowering *lw = p->lw;
    LLVMValueRef image =
        choose(lw, is_present(lw, entry), entry.value, constant(lw, SETL_EMPTY_SET));
    mark_unpredictable(lw, image);
    image = LLVMBuildFreeze(lw->builder, image, ""); /* or LLVM would branch after all */
    LLVMBasicBlockRef is_set = add_block(lw, "image");
    go_on_if(lw, has_tag(lw, image, 15, 0), is_set, false);
    guard(p, has_encoding(lw, image, AS_SET | AS_ARRAY, AS_SET));
    if (comes_in_turn(ir_operand(p->inst, 1)))
        fetch_later_image(lw, entry.place);
    LLVMBuildBr(lw->builder, is_set);
    go_on_in(lw, is_set);
    return image;
}

/* Goes on unless the entry is a value in a plain map. An open view may be of the empty set. */
static void try_lone_value(Path *p, Entry entry, Join *images)
{
    Lowering *lw = p->lw;
    LLVMBasicBlockRef other = add_block(lw, "");
    go_on_if(lw, has_tag(lw, word_of(p, 0), 15, 0), other, true);
    go_on_if(lw, has_form_of_map(lw, the_map(p), VIEWS_VALUES), other, false);
    go_on_if(lw, is_present(lw, entry), other, false);
    if (p->inst->assumes || p->inst->builtin != BI_IMAGE) {
        LLVMBuildBr(lw->builder, miss_of(p));
    } else {
        retain(lw, entry.value, encodings_of(part_of_members(p, 1)));
        join_add(lw, images,
                 call_runtime(lw, RT_SET_WITH, VALUES(constant(lw, SETL_EMPTY_SET), entry.value)));
    }
    go_on_in(lw, other);
}

bool map_image(Path *p)
{
    Lowering *lw = p->lw;
    Key key;
    if (!plan_access(p, &key))
        return false;
    unsigned forms = view_of_access(p) ? view_of_access(p)->forms : EITHER_FORM;
    Entry entry = search_to_read(p, &key, forms);
    Join images = {0};
    if (forms & VIEWS_VALUES)
        try_lone_value(p, entry, &images);
    LLVMValueRef image = guard_image(p, entry);
    retain(lw, image, encodings_of(p->inst->type));
    join_add(lw, &images, image);
    return yield(p, join_finish(lw, &images), REPR_WORD);
}

bool map_entries(Path *p)
{
    if (!may_have(p, 0, AS_SET))
        return false;
    guard_encoding(p, 0, AS_SET);
    guard(p, has_form_or_shape(p, VIEWS_VALUES));
    return yield(p, take_word(p, 0), REPR_WORD);
}

/* Updating */

static void count_one_more(Lowering *lw, LLVMValueRef set, size_t offset)
{
    store_set_count(lw, set, offset, binary_by(lw, LLVMAdd, set_count(lw, set, offset), 1));
}

/* For a slot of a direct table that gains or loses its key. */
static void flip_bit_of(Lowering *lw, LLVMValueRef map, Entry entry)
{
    if (entry.is_coded) {
        store(lw, LLVMConstInt(lw->i8, flags_of_table_without_bits(), false),
              field(lw, map, in_set.table.flags), SORT_LENGTH);
        return;
    }
    LLVMValueRef slots = set_pointer(lw, map, in_set.table.slots);
    LLVMValueRef index =
        binary_by(lw, LLVMLShr,
                  binary(lw, LLVMSub, LLVMBuildPtrToInt(lw->builder, entry.place, lw->i64, ""),
                         LLVMBuildPtrToInt(lw->builder, slots, lw->i64, "")),
                  3);
    LLVMValueRef word = word_of_bits(lw, map, index);
    LLVMValueRef bit = binary(lw, LLVMShl, constant(lw, 1), binary_by(lw, LLVMAnd, index, 63));
    store(lw, binary(lw, LLVMXor, load(lw, lw->i64, word, SORT_LENGTH), bit), word, SORT_LENGTH);
}

/* Gives an absent key a place. This is the path's last guard. */
static LLVMValueRef enter_key(Path *p, LLVMValueRef map, Entry entry)
{
    Lowering *lw = p->lw;
    Join join = {0};
    LLVMBasicBlockRef no_slot = add_block(lw, "no slot");
    go_on_if(lw, LLVMBuildIsNotNull(lw->builder, entry.place, ""), no_slot, false);
    guard(p, LLVMBuildIsNull(lw->builder, set_pointer(lw, map, in_set.table.order), ""));
    flip_bit_of(lw, map, entry);
    count_one_more(lw, map, in_set.table.used);
    count_one_more(lw, map, offsetof(SetHead, count));
    join_add(lw, &join, entry.place);

    go_on_in(lw, no_slot);
    LLVMValueRef word = LLVMBuildPtrToInt(lw->builder, map, lw->i64, "");
    LLVMValueRef place = call_runtime(lw, RT_MAP_ENTER_WORD, VALUES(word, entry.stored));
    guard(p, LLVMBuildIsNotNull(lw->builder, place, ""));
    join_add(lw, &join, place);
    return join_finish(lw, &join);
}

bool store_at_entry(Path *p, LLVMValueRef map, Entry entry, const Type *values,
                    const LLVMValueRef *outer, size_t outer_count)
{
    Lowering *lw = p->lw;
    Join join = {0};
    LLVMBasicBlockRef present = add_block(lw, "present");
    go_on_if(lw, negation(lw, is_present(lw, entry)), present, false);
    LLVMValueRef place = enter_key(p, map, entry);
    for (size_t i = 0; i < outer_count; i++)
        count_one_more(lw, outer[i], offsetof(SetHead, count));
    join_add(lw, &join, place);
    go_on_in(lw, present);
    join_add(lw, &join, entry.place);
    place = join_finish(lw, &join);
    store(lw, take_word(p, 2), place, SORT_ITEM);
    /* A detached value leaves `true` behind, which the map's type does not show. */
    release(lw, entry.value, encodings_of(values) | AS_OM | AS_BOOLEAN);
    return yield(p, take_word(p, 0), REPR_WORD);
}

bool may_store_value(const Path *p)
{
    return p->operands[0].is_owned && !surely_has(p, 2, AS_OM);
}

bool map_store(Path *p)
{
    Key key;
    if (!may_store_value(p) || !plan_value_access(p, &key))
        return false;
    guard_encoding(p, 2, ~(uint32_t)AS_OM);
    Entry entry = search_to_update(p, &key);
    return store_at_entry(p, the_map(p), entry, part_of_members(p, 1), NULL, 0);
}

static void count_one_less(Lowering *lw, LLVMValueRef set, size_t offset)
{
    store_set_count(lw, set, offset, binary_by(lw, LLVMSub, set_count(lw, set, offset), 1));
}

/* The runtime sees to a map that would be empty, or so sparse that its table might shrink. */
static void guard_well_filled(Path *p, LLVMValueRef map)
{
    enum { SLOTS_PER_KEY = 128, SPARE_KEYS = 15 };
    Lowering *lw = p->lw;
    LLVMValueRef count = widened(lw, set_count(lw, map, offsetof(SetHead, count)));
    LLVMValueRef most =
        binary_by(lw, LLVMMul, binary_by(lw, LLVMAdd, count, SPARE_KEYS), SLOTS_PER_KEY);
    guard(p, compare_to(lw, LLVMIntUGT, count, 1));
    guard(p, compare(lw, LLVMIntULE, set_size(lw, map, in_set.table.size), most));
}

/* `f(k) := om` and `f lessf k`, in a direct table. */
bool map_remove(Path *p)
{
    Lowering *lw = p->lw;
    Key key;
    if (!p->operands[0].is_owned || (p->count > 2 && !surely_has(p, 2, AS_OM)) ||
        !p->inst->block->loop || !plan_access(p, &key) || !key.is_likely_dense)
        return false;
    Entry entry = search_operand(p, &key, (Purpose){VIEWS_VALUES, true, IS_ABSENT});
    guard(p, is_present(lw, entry));
    LLVMValueRef map = the_map(p);
    guard(p, LLVMBuildIsNull(lw->builder, set_pointer(lw, map, in_set.table.order), ""));
    guard_well_filled(p, map);
    flip_bit_of(lw, map, entry);
    count_one_less(lw, map, in_set.table.used);
    count_one_less(lw, map, offsetof(SetHead, count));
    store(lw, constant(lw, SETL_OM), entry.place, SORT_ITEM);
    release(lw, entry.value, encodings_of(part_of_members(p, 1)) | AS_BOOLEAN);
    return yield(p, take_word(p, 0), REPR_WORD);
}

bool map_place(Path *p)
{
    Lowering *lw = p->lw;
    Key key;
    if (!plan_value_access(p, &key))
        return false;
    Entry entry = search_to_update(p, &key);
    if (p->inst->assumes) {
        guard(p, is_present(lw, entry));
        return yield(p, entry.place, REPR_PLACE);
    }
    Join join = {0};
    LLVMBasicBlockRef absent = add_block(lw, "absent");
    go_on_if(lw, is_present(lw, entry), absent, true);
    join_add(lw, &join, entry.place);
    go_on_in(lw, absent);
    join_add(lw, &join, LLVMConstNull(lw->ptr));
    return yield(p, join_finish(lw, &join), REPR_PLACE);
}

bool map_place_call(Path *p)
{
    if (!may_have(p, 0, AS_SET) || p->inst->assumes)
        return false;
    guard_encoding(p, 0, AS_SET);
    return yield(p, call_runtime(p->lw, RT_MAP_PLACE, VALUES(word_of(p, 0), word_of(p, 1))),
                 REPR_PLACE);
}

/* A plain map that has no place for a key does not have the key, so it need not be searched again.
 */
static bool may_lack_key(const Path *p)
{
    return p->lw->has_fast_paths && !p->lw->is_cold &&
           !ir_operand(p->inst, p->count - 1)->assumes && may_have(p, 0, AS_SET) &&
           type_may_be(p->operands[1].type, TY_ANY & ~TY_OM);
}

void guard_no_place(Path *p)
{
    guard(p, LLVMBuildIsNull(p->lw->builder, p->operands[p->count - 1].value, ""));
    guard_encoding(p, 1, ~(uint32_t)AS_OM);
    if (p->inst->op == IR_PUT)
        guard_encoding(p, 2, ~(uint32_t)AS_OM);
}

bool take_absent(Path *p)
{
    Lowering *lw = p->lw;
    if (ir_is_word(ir_operand(p->inst, 0), SETL_EMPTY_SET) &&
        !type_may_be(p->operands[1].type, TY_OM))
        return yield(p, constant(lw, SETL_OM), REPR_WORD);
    if (!type_may_be(p->inst->type, TY_OM) || !may_lack_key(p))
        return false;
    guard_no_place(p);
    uint32_t encodings = p->operands[0].encodings;
    LLVMBasicBlockRef absent = add_block(lw, "absent");
    go_on_if(lw, compare_to(lw, LLVMIntNE, word_of(p, 0), SETL_EMPTY_SET), absent, true);
    guard_form(p, in_set.forms.map);
    LLVMBuildBr(lw->builder, absent);
    go_on_in(lw, absent);
    p->operands[0].encodings = encodings;
    return yield(p, constant(lw, SETL_OM), REPR_WORD);
}

bool put_absent(Path *p)
{
    Key key;
    if (surely_has(p, 2, AS_OM) || !may_lack_key(p) || !plan_value_access(p, &key))
        return false;
    guard_no_place(p);
    Entry entry = search_operand(p, &key, (Purpose){VIEWS_VALUES, false, IS_ABSENT});
    LLVMValueRef place = enter_key(p, the_map(p), entry);
    store(p->lw, take_word(p, 2), place, SORT_ITEM);
    return yield(p, take_word(p, 0), REPR_WORD);
}

/* `s with [key, value]`, where the set is likely to be used as a map. */

static const Inst *pair_for_map(const Path *p)
{
    const Inst *pair = ir_operand(p->inst, 1);
    return p->inst->index & USED_AS_MAP && !(p->inst->index & IS_GATHERED) && ir_is_unbuilt(pair) &&
                   type_is(p->operands[0].type, TY_SET)
               ? pair
               : NULL;
}

bool map_with(Path *p)
{
    Lowering *lw = p->lw;
    const Inst *pair = pair_for_map(p);
    Key key;
    if (!pair || p->inst->index != USED_FOR_VALUES || !p->operands[0].is_owned ||
        !plan_key(&pair->uses.items[0], &key))
        return false;
    guard_item_defined(p, pair, 1);
    Entry entry = search_to_update(p, &key);
    guard(p, negation(lw, is_present(lw, entry)));
    LLVMValueRef place = enter_key(p, the_map(p), entry);
    store(lw, owned_item(lw, pair, 1), place, SORT_ITEM);
    return yield(p, take_word(p, 0), REPR_WORD);
}

/* In the empty set a store makes a plain map, and adding to an image a multimap. */
bool map_with_call(Path *p)
{
    Lowering *lw = p->lw;
    const Inst *pair = pair_for_map(p);
    if (!pair)
        return false;
    guard_item_defined(p, pair, 0);
    guard_item_defined(p, pair, 1);
    Join ready = {0}, results = {0};
    LLVMBasicBlockRef empty = add_block(lw, "empty");
    LLVMValueRef is_filled = compare_to(lw, LLVMIntNE, word_of(p, 0), SETL_EMPTY_SET);
    uint32_t encodings = p->operands[0].encodings;
    go_on_if(lw, is_filled, empty, false);
    guard_encoding(p, 0, AS_SET);
    guard(p, has_form_or_shape(p, EITHER_FORM));
    join_add(lw, &ready, NULL);
    go_on_in(lw, empty);
    join_add(lw, &ready, NULL);
    join_finish(lw, &ready);
    p->operands[0].encodings = encodings;

    LLVMValueRef words[] = {take_word(p, 0), owned_item(lw, pair, 0), owned_item(lw, pair, 1)};
    if (p->inst->index == USED_FOR_VALUES) {
        LLVMBasicBlockRef filled = add_block(lw, "filled");
        go_on_if(lw, negation(lw, is_filled), filled, false);
        join_add(lw, &results, call_runtime(lw, RT_MAP_PUT, COUNT_OF(words), words));
        go_on_in(lw, filled);
    }
    join_add(lw, &results, call_function_of(lw, BI_IMAGE_WITH, COUNT_OF(words), words));
    LLVMValueRef map = join_finish(lw, &results);
    release(lw, words[1], encodings_of_use(&pair->uses.items[0]));
    return yield(p, map, REPR_WORD);
}

/* `x in f{k}`, and `[k, x] in f` where the set is likely to be a multimap. */

static Entry search_multimap(Path *p, size_t index, Key *key)
{
    if (index == 0)
        return search_to_read(p, key, VIEWS_IMAGES);
    guard_encoding(p, index, AS_SET);
    LLVMValueRef map = object_of(p->lw, word_of(p, index));
    guard(p, has_form_of_map(p->lw, map, VIEWS_IMAGES));
    return find_entry(p, map, type_part(type_member(p->operands[index].type), 0), key,
                      MAY_BE_PRESENT);
}

static bool yield_in_image(Path *p, size_t index, const Use *key_use, const Use *value)
{
    Lowering *lw = p->lw;
    Key key;
    if (!type_is(p->operands[index].type, TY_SET) || !may_have(p, index, AS_SET) ||
        ir_is_unbuilt(value->value) || !p->inst->block->loop || !plan_key(key_use, &key))
        return false;
    LLVMValueRef image = guard_image(p, search_multimap(p, index, &key));
    LLVMValueRef found =
        call_runtime(lw, RT_SET_HAS, VALUES(image, value_as(lw, value->value, REPR_WORD)));
    return yield_membership(p, compare_to(lw, LLVMIntNE, found, 0));
}

bool image_member(Path *p)
{
    return yield_in_image(p, 0, &p->inst->uses.items[1], &p->inst->uses.items[2]);
}

bool pair_member(Path *p)
{
    const Inst *pair = ir_operand(p->inst, 0);
    return p->inst->index == USED_FOR_IMAGES && ir_is_unbuilt(pair) &&
           yield_in_image(p, 1, &pair->uses.items[0], &pair->uses.items[1]);
}
