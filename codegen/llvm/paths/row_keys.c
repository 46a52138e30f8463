#include "codegen/llvm/paths/row_keys.h"

#include "codegen/builtins/expected_layout.h"
#include "codegen/llvm/paths/runs.h"
#include "runtime/set/row_lanes.h"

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

/* A vector of items that were just stored one by one would wait for all earlier stores. */
static bool may_be_freshly_stored(const Path *p, const Inst *row)
{
    if (row == p->unmade || ir_is_constant(row) || row->block->loop != p->inst->block->loop)
        return false;
    return row->op == IR_PHI || row->op == IR_CALL || row->op == IR_PUT ||
           ir_builtin_has(row, STORES | APPENDS);
}

void gather_row(Path *p, Key *key)
{
    Lowering *lw = p->lw;
    const Use *row = key->use->value == p->unmade ? p->unmade->uses.items : key->use;
    LLVMValueRef word = value_as(lw, row->value, REPR_WORD);
    guard(p, has_encoding(lw, word, encodings_of_use(row), AS_OBJECT));
    LLVMValueRef array = key->leaves[0] = object_of(lw, word);
    if (!may_be_freshly_stored(p, key->use->value))
        guard(p, has_tag(lw, flags_of_array(lw, array), TUPLE_LAYOUT_MASK, layout_of_row(p, key)));
}

/* Coding */

typedef struct {
    LLVMValueRef items, length;
    Layout held_as;
} Row;

/* Vectors. A lane of `strays` is negative if an item is outside its field. */
typedef struct {
    LLVMValueRef sums, strays;
} Tally;

static LLVMValueRef address_of_item(Lowering *lw, Row row, LLVMValueRef offset)
{
    return address(lw, row.items, binary_by(lw, LLVMShl, offset, setl_layout_shift(row.held_as)));
}

static LLVMValueRef lanes_at(Lowering *lw, LLVMValueRef lanes, size_t offset)
{
    LLVMValueRef loaded =
        load(lw, LLVMVectorType(lw->i64, ROW_LANES), field(lw, lanes, offset), SORT_KIND);
    LLVMSetAlignment(loaded, sizeof(uint64_t));
    return loaded;
}

static void add_items(Lowering *lw, Tally *tally, Row row, LLVMValueRef start, LLVMValueRef lanes)
{
    LLVMValueRef items = load_anywhere(lw, LLVMVectorType(item_type(lw, row.held_as), ROW_LANES),
                                       address_of_item(lw, row, start));
    if (row.held_as == LAYOUT_WORDS) {
        LLVMValueRef one = in_all_lanes(lw, constant(lw, 1), ROW_LANES);
        LLVMValueRef untagged = binary(lw, LLVMSub, binary(lw, LLVMAnd, items, one), one);
        tally->strays = binary(lw, LLVMOr, tally->strays, untagged);
        items = binary(lw, LLVMAShr, items, one);
    } else {
        items = LLVMBuildSExt(lw->builder, items, LLVMTypeOf(tally->sums), "");
    }
    LLVMValueRef digits =
        binary(lw, LLVMSub, items, lanes_at(lw, lanes, offsetof(RowLanes, least)));
    LLVMValueRef spare = binary(lw, LLVMSub, lanes_at(lw, lanes, offsetof(RowLanes, most)), items);
    LLVMValueRef weights = lanes_at(lw, lanes, offsetof(RowLanes, weight));
    tally->strays = binary(lw, LLVMOr, tally->strays, binary(lw, LLVMOr, digits, spare));
    tally->sums = binary(lw, LLVMAdd, tally->sums, binary(lw, LLVMMul, digits, weights));
}

static LLVMValueRef digit_at(Lowering *lw, LLVMValueRef layout, LLVMValueRef index)
{
    return address(lw, field(lw, layout, offsetof(KeyLayout, digits)),
                   binary_by(lw, LLVMMul, index, sizeof(KeyDigit)));
}

/* For the round that comes after so many items from each end. */
static void add_round(Lowering *lw, Tally *tally, Row row, LLVMValueRef layout, LLVMValueRef done)
{
    LLVMValueRef round = address(lw, digit_at(lw, layout, row.length),
                                 binary_by(lw, LLVMMul, done, sizeof(RowRound) / ROW_LANES));
    LLVMValueRef back = binary_by(lw, LLVMSub, binary(lw, LLVMSub, row.length, done), ROW_LANES);
    add_items(lw, tally, row, done, field(lw, round, offsetof(RowRound, front)));
    add_items(lw, tally, row, back, field(lw, round, offsetof(RowRound, back)));
}

static Tally tally_of_row(Lowering *lw, Row row, LLVMValueRef layout)
{
    LLVMValueRef zeros = LLVMConstNull(LLVMVectorType(lw->i64, ROW_LANES));
    LLVMBasicBlockRef from[] = {LLVMGetInsertBlock(lw->builder), add_block(lw, "round")};
    LLVMBasicBlockRef coded = add_block(lw, "coded");
    LLVMBuildBr(lw->builder, from[1]);
    go_on_in(lw, from[1]);
    LLVMValueRef done = LLVMBuildPhi(lw->builder, lw->i64, "");
    Tally before = {LLVMBuildPhi(lw->builder, LLVMTypeOf(zeros), ""),
                    LLVMBuildPhi(lw->builder, LLVMTypeOf(zeros), "")};
    Tally tally = before;
    add_round(lw, &tally, row, layout, done);
    LLVMValueRef next = binary_by(lw, LLVMAdd, done, ROW_LANES);
    LLVMAddIncoming(done, (LLVMValueRef[]){constant(lw, 0), next}, from, COUNT_OF(from));
    LLVMAddIncoming(before.sums, (LLVMValueRef[]){zeros, tally.sums}, from, COUNT_OF(from));
    LLVMAddIncoming(before.strays, (LLVMValueRef[]){zeros, tally.strays}, from, COUNT_OF(from));
    LLVMBuildCondBr(lw->builder, compare(lw, LLVMIntULT, doubled(lw, next), row.length), from[1],
                    coded);
    go_on_in(lw, coded);
    return tally;
}

static LLVMValueRef word_of_item(Lowering *lw, Row row, LLVMValueRef offset)
{
    LLVMValueRef item =
        load(lw, item_type(lw, row.held_as), address_of_item(lw, row, offset), SORT_UNKNOWN);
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

static Code code_by_call(Lowering *lw, LLVMValueRef array, LLVMValueRef layout,
                         LLVMBasicBlockRef misfit)
{
    LLVMValueRef word = LLVMBuildPtrToInt(lw->builder, array, lw->i64, "");
    LLVMValueRef code = call_runtime(lw, RT_KEY_ENCODE, VALUES(layout, word));
    go_on_if(lw, compare_to(lw, LLVMIntNE, code, NO_CODE), misfit, true);
    return (Code){binary_by(lw, LLVMLShr, code, 1), constant(lw, 0)};
}

Code guard_row_code(Path *p, const Key *key, LLVMValueRef layout, LLVMBasicBlockRef misfit)
{
    Lowering *lw = p->lw;
    LLVMValueRef array = key->leaves[0];
    if (may_be_freshly_stored(p, key->use->value))
        return code_by_call(lw, array, layout, misfit);
    Row row = {items_of_array(lw, array), length_of_array(lw, array), layout_of_row(p, key)};
    LLVMValueRef beyond =
        load(lw, lw->i32, field(lw, layout, offsetof(KeyLayout, beyond_lanes)), SORT_KIND);
    guard(p, compare(lw, LLVMIntEQ, widened(lw, beyond), binary_by(lw, LLVMAdd, row.length, 1)));
    Tally tally = tally_of_row(lw, row, layout);
    LLVMValueRef are_out =
        compare(lw, LLVMIntSLT, tally.strays, LLVMConstNull(LLVMTypeOf(tally.strays)));
    bool is_changed = key->use->value == p->unmade;
    go_on_if(lw, negation(lw, call_intrinsic(lw, "llvm.vector.reduce.or", 1, &are_out)),
             is_changed ? miss_of(p) : misfit, true);
    return (Code){call_intrinsic(lw, "llvm.vector.reduce.add", 1, &tally.sums),
                  is_changed ? guard_change(p, row, layout, misfit) : constant(lw, 0)};
}
