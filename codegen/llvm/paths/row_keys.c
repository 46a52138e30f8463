#include "codegen/llvm/paths/row_keys.h"

#include "codegen/builtins/expected_layout.h"
#include "codegen/ir/range.h"
#include "codegen/llvm/lower/arrays.h"
#include "runtime/set/key_layout.h"

static bool is_likely_small(const Type *type)
{
    return type_is(type, TY_INTEGER | TY_OM) && type_may_be(type, TY_SMALL);
}

bool is_row_key(const Use *use)
{
    const Type *type = use->type, *item = type_item(type);
    return !ir_is_unbuilt(use->value) && type_is(type, TY_TUPLE | TY_OM) &&
           encodings_of_use(use) & AS_ARRAY && (!type->width || type->width > KEY_ARRAY_MAX) &&
           type_is(item, TY_NUMBER | TY_OM) && type_may_be(item, TY_SMALL);
}

/* Copies that are not made */

static bool is_unmade_copy(const Inst *store)
{
    return ir_is_builtin(store, BI_STORE) && !store->assumes && !store->is_cold &&
           !store->records && !store->uses.items[0].moves &&
           type_is(ir_operand_type(store, 0), TY_TUPLE | TY_OM) &&
           is_likely_small(ir_operand_type(store, 1)) && is_likely_small(ir_operand_type(store, 2));
}

static bool only_searches(PathId path)
{
    return path == PATH_MAP_VALUE || path == PATH_MAP_HAS_KEY || path == PATH_MAP_IMAGE ||
           path == PATH_SET_MEMBER;
}

const FastPath *path_without_copy(const Lowering *lw, const Inst *inst)
{
    if (!lw->has_fast_paths || lw->is_cold || inst->op != IR_BUILTIN || inst->uses.count != 2 ||
        inst->assumes || inst->is_cold || inst->records || !inst->type->kinds)
        return NULL;
    size_t at = !ir_is_membership(inst);
    const Use *key = &inst->uses.items[at];
    if (key->value != inst->previous || !key->moves || !is_unmade_copy(key->value) ||
        !is_row_key(key) || !type_is(ir_operand_type(inst, !at), TY_SET | TY_OM))
        return NULL;
    for (const FastPath *path = descriptor_of(inst->builtin)->paths; path->id; path++)
        if (only_searches(path->id))
            return path;
    return NULL;
}

static LLVMValueRef guard_small_use(Path *p, const Use *use)
{
    LLVMValueRef word = value_as(p->lw, use->value, REPR_WORD);
    guard(p, has_encoding(p->lw, word, encodings_of_use(use), AS_SMALL));
    return word;
}

/* Gathering */

static Layout layout_of_row(const Path *p, const Key *key)
{
    Layout layout = expected_layout_of(p->inst, key->type);
    return layout == LAYOUT_REALS ? LAYOUT_WORDS : layout;
}

/* The row that is loaded: the key, or the one that it is an unmade copy of. */
static const Use *source_of(const Path *p, const Key *key)
{
    return key->use->value == p->unmade ? p->unmade->uses.items : key->use;
}

void gather_row(Path *p, Key *key)
{
    const Use *row = source_of(p, key);
    LLVMValueRef word = value_as(p->lw, row->value, REPR_WORD);
    guard(p, has_encoding(p->lw, word, encodings_of_use(row), AS_OBJECT));
    key->leaves[0] = object_of(p->lw, word);
}

/* Coding */

typedef struct {
    LLVMValueRef items, length;
    Layout held_as;
} Row;

static LLVMValueRef address_of_item(Lowering *lw, Row row, LLVMValueRef offset)
{
    return address(lw, row.items, binary_by(lw, LLVMShl, offset, setl_layout_shift(row.held_as)));
}

static LLVMValueRef has_layout(Lowering *lw, LLVMValueRef array, Layout held_as)
{
    return has_tag(lw, flags_of_array(lw, array), TUPLE_LAYOUT_MASK, held_as);
}

static LLVMValueRef layout_length(Lowering *lw, LLVMValueRef layout, size_t offset)
{
    return widened(lw, load(lw, lw->i32, field(lw, layout, offset), SORT_KIND));
}

/* Items are loaded singly, since one has mostly just been stored, and a wider load would stall. */
static LLVMValueRef item_as_held(Lowering *lw, Row row, LLVMValueRef offset)
{
    return load(lw, item_type(lw, row.held_as), address_of_item(lw, row, offset), SORT_UNKNOWN);
}

/* A raw item that is negative is taken for a large one. Words are summed with their tags. */
static LLVMValueRef plain_code(Lowering *lw, Row row, const Type *type, LLVMBasicBlockRef misfit)
{
    unsigned bits = plain_row_bits(type->width), tag = row.held_as == LAYOUT_WORDS;
    uint64_t most = (UINT64_C(1) << bits) - 1, tags = 0;
    if (row.held_as == LAYOUT_INT8 && most > INT8_MAX)
        most = INT8_MAX;
    LLVMValueRef sum = constant(lw, 0), any = sum, all = constant(lw, 1);
    for (size_t i = 0; i < type->width; i++) {
        LLVMValueRef item = item_as_held(lw, row, constant(lw, i));
        item = tag ? item : widened(lw, item);
        const Type *part = type_part(type, i);
        bool is_small = type_is(part, TY_SMALL);
        if (tag && !is_small)
            all = binary(lw, LLVMAnd, all, item);
        if (!is_small || !range_is_inside(part->range, (Range){0, (int64_t)most}))
            any = binary(lw, LLVMOr, any, item);
        uint64_t shift = bits * (type->width - 1 - i);
        sum = binary(lw, LLVMAdd, sum, binary_by(lw, LLVMShl, item, shift));
        tags += (uint64_t)tag << shift;
    }
    go_on_if(lw, has_tag(lw, all, 1, 1), misfit, true);
    go_on_if(lw, has_tag(lw, any, ~(most << tag | tag), 0), misfit, true);
    return tag ? halved(lw, binary_by(lw, LLVMSub, sum, tags)) : sum;
}

static LLVMValueRef digit_at(Lowering *lw, LLVMValueRef layout, LLVMValueRef index)
{
    return address(lw, field(lw, layout, offsetof(KeyLayout, digits)),
                   binary_by(lw, LLVMMul, index, sizeof(KeyDigit)));
}

static LLVMValueRef word_of_item(Lowering *lw, Row row, LLVMValueRef offset)
{
    LLVMValueRef item = item_as_held(lw, row, offset);
    if (row.held_as == LAYOUT_WORDS)
        return item;
    return convert(lw, doubled(lw, LLVMBuildSExt(lw->builder, item, lw->i64, "")), REPR_INTEGER,
                   REPR_WORD);
}

/* What the unmade store would add to the code of a row that has one. */
static LLVMValueRef guard_change(Path *p, Row row, LLVMValueRef layout, LLVMBasicBlockRef misfit)
{
    Lowering *lw = p->lw;
    LLVMValueRef index = guard_small_use(p, &p->unmade->uses.items[1]);
    LLVMValueRef item = guard_small_use(p, &p->unmade->uses.items[2]);
    LLVMValueRef offset = binary_by(lw, LLVMSub, binary_by(lw, LLVMAShr, index, 1), 1);
    guard(p, compare(lw, LLVMIntULT, offset, row.length));
    LLVMValueRef digit = digit_at(lw, layout, offset);
    LLVMValueRef low = layout_word(lw, digit, offsetof(KeyDigit, field.low));
    LLVMValueRef span = layout_word(lw, digit, offsetof(KeyDigit, field.span));
    go_on_if(lw, compare(lw, LLVMIntULT, digit_of(lw, item, low, constant(lw, 1)), span), misfit,
             true);
    LLVMValueRef step =
        binary_by(lw, LLVMAShr, binary(lw, LLVMSub, item, word_of_item(lw, row, offset)), 1);
    return binary(lw, LLVMMul, step, layout_word(lw, digit, offsetof(KeyDigit, weight)));
}

static LLVMValueRef code_by_call(Lowering *lw, LLVMValueRef array, LLVMValueRef layout,
                                 LLVMBasicBlockRef misfit)
{
    LLVMValueRef word = LLVMBuildPtrToInt(lw->builder, array, lw->i64, "");
    LLVMValueRef code = call_runtime(lw, RT_KEY_ENCODE, VALUES(layout, word));
    go_on_if(lw, compare_to(lw, LLVMIntNE, code, NO_CODE), misfit, true);
    return binary_by(lw, LLVMLShr, code, 1);
}

static LLVMValueRef code_of_row(Lowering *lw, LLVMValueRef array, Row row, const Type *type,
                                LLVMValueRef layout, LLVMBasicBlockRef misfit)
{
    enum { INLINE_ITEMS_MAX = 16 };
    Join codes = {0};
    if (type->width >= ROW_ITEMS_MIN && type->width <= INLINE_ITEMS_MAX) {
        LLVMBasicBlockRef other = add_block(lw, "other");
        LLVMValueRef plain = layout_length(lw, layout, offsetof(KeyLayout, plain_length));
        go_on_if(lw, compare_to(lw, LLVMIntEQ, plain, type->width), other, true);
        go_on_if(lw, compare_to(lw, LLVMIntEQ, row.length, type->width), other, true);
        go_on_if(lw, has_layout(lw, array, row.held_as), other, true);
        join_add(lw, &codes, plain_code(lw, row, type, other));
        go_on_in(lw, other);
    }
    join_add(lw, &codes, code_by_call(lw, array, layout, misfit));
    return join_finish(lw, &codes);
}

Code guard_row_code(Path *p, const Key *key, LLVMValueRef layout, LLVMBasicBlockRef misfit)
{
    Lowering *lw = p->lw;
    LLVMValueRef array = key->leaves[0];
    const Use *source = source_of(p, key);
    Row row = {items_of_array(lw, array), length_of_array(lw, array), layout_of_row(p, key)};
    if (source == key->use)
        return (Code){code_of_row(lw, array, row, source->type, layout, misfit), constant(lw, 0)};
    LLVMValueRef length = layout_length(lw, layout, offsetof(KeyLayout, row_length));
    guard(p, compare(lw, LLVMIntEQ, length, row.length));
    guard(p, has_layout(lw, array, row.held_as));
    LLVMValueRef code = code_of_row(lw, array, row, source->type, layout, miss_of(p));
    return (Code){code, guard_change(p, row, layout, misfit)};
}
