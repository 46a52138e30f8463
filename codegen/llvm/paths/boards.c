#include "codegen/llvm/paths/boards.h"

#include "codegen/ir/range.h"
#include "codegen/llvm/paths/keys.h"
#include "runtime/set/board.h"

/* Inference rounds bounds outward, so they may well lie a little beyond the board. */
static bool may_be_among(const Type *item, int64_t count)
{
    enum { FAR = 64 };
    Range range = item->range;
    return type_is(item, TY_INTEGER | TY_OM) &&
           (range.high < FAR || range_bound_is_vague(range.high)) &&
           !range_is_empty(range_meet(range, (Range){BOARD_FIRST, BOARD_FIRST + count - 1}));
}

bool may_be_squares(const Type *type)
{
    return type_is(type, TY_TUPLE | TY_OM) && type->width == 2 &&
           may_be_among(type_part(type, 0), BOARD_ROWS) &&
           may_be_among(type_part(type, 1), BOARD_COLUMNS);
}

bool is_likely_board(const Type *set)
{
    enum { FAR = 32 };
    const Type *member = type_member(set);
    return may_be_squares(member) && range_is_inside(type_item(member)->range, (Range){-FAR, FAR});
}

bool may_be_square(const Path *p, size_t index)
{
    Key key;
    return may_be_squares(p->operands[index].type) && !(p->inst->index & USED_AS_MAP) &&
           plan_key(&p->inst->uses.items[index], &key) && key.may_pack && key.leaf_count == 2;
}

typedef struct {
    LLVMValueRef place, is_on_board;
} Square;

static bool is_among(const Type *item, int64_t count)
{
    return type_is(item, TY_SMALL) &&
           range_is_inside(item->range, (Range){BOARD_FIRST, BOARD_FIRST + count - 1});
}

/* As square_place. */
static Square guard_packed_pair(Path *p, size_t index)
{
    Lowering *lw = p->lw;
    guard(p, has_tag(lw, word_of(p, index), UINT8_MAX, TAG_PAIR));
    LLVMValueRef distance = binary_by(lw, LLVMSub, word_of(p, index), FIRST_SQUARE);
    LLVMValueRef fields =
        binary(lw, LLVMOr, distance, binary_by(lw, LLVMAdd, distance, SQUARE_EXCESS));
    return (Square){
        binary_by(lw, LLVMLShr, binary_by(lw, LLVMMul, distance, PLACE_FACTOR), PLACE_SHIFT),
        has_tag(lw, fields, ~SQUARE_FIELDS, 0)};
}

static Square guard_unbuilt_pair(Path *p, size_t index)
{
    Lowering *lw = p->lw;
    Key key;
    plan_key(&p->inst->uses.items[index], &key);
    gather_leaves(p, &key);
    LLVMValueRef first = constant(lw, setl_small(BOARD_FIRST)), shift = constant(lw, 1);
    LLVMValueRef row = digit_of(lw, key.leaves[0], first, shift);
    LLVMValueRef column = digit_of(lw, key.leaves[1], first, shift);
    return (Square){binary(lw, LLVMAdd, binary_by(lw, LLVMMul, row, BOARD_COLUMNS), column),
                    binary(lw, LLVMAnd, compare_to(lw, LLVMIntULT, row, BOARD_ROWS),
                           compare_to(lw, LLVMIntULT, column, BOARD_COLUMNS))};
}

static Square guard_pair(Path *p, size_t index)
{
    const Type *pair = type_only(p->operands[index].type, TY_TUPLE);
    Square square = ir_is_unbuilt(ir_operand(p->inst, index)) ? guard_unbuilt_pair(p, index)
                                                              : guard_packed_pair(p, index);
    if (is_among(type_part(pair, 0), BOARD_ROWS) && is_among(type_part(pair, 1), BOARD_COLUMNS))
        square.is_on_board = LLVMConstInt(p->lw->i1, true, false);
    return square;
}

LLVMValueRef guard_square(Path *p, size_t index)
{
    Square square = guard_pair(p, index);
    guard(p, square.is_on_board);
    return square.place;
}

/* As square_in_place. */
LLVMValueRef square_at(Lowering *lw, LLVMValueRef place)
{
    LLVMValueRef row = binary_by(lw, LLVMLShr, binary_by(lw, LLVMMul, place, BOARD_ROW_RECIPROCAL),
                                 ROW_RECIPROCAL_SHIFT);
    LLVMValueRef distance = binary(lw, LLVMAdd, binary_by(lw, LLVMShl, place, COLUMN_SHIFT),
                                   binary_by(lw, LLVMMul, row, ROW_STEP));
    return binary_by(lw, LLVMAdd, distance, FIRST_SQUARE);
}

LLVMValueRef guard_board(Path *p, size_t index)
{
    bool is_likely = is_likely_board(p->operands[index].type);
    (is_likely ? guard_encoding : branch_on_encoding)(p, index, AS_SET);
    LLVMValueRef set = object_of(p->lw, word_of(p, index));
    (is_likely ? guard : branch_on)(p, is_wide(p->lw, set));
    guard(p, compare_to(p->lw, LLVMIntEQ, base_of(p->lw, set), (uint32_t)BOARD_BASE));
    return set;
}

/* Steps off the board are hard to predict, so those ask for a bit that no square has. */
bool board_member(Path *p)
{
    _Static_assert((BOARD_ROWS * BOARD_COLUMNS) < WIDE_BITS, "the last bit is spare");
    Lowering *lw = p->lw;
    if (!is_surely_set(p, 1) || !may_have(p, 1, AS_SET) || !may_be_square(p, 0))
        return false;
    LLVMValueRef board = guard_board(p, 1);
    Square square = guard_pair(p, 0);
    LLVMValueRef at = choose(lw, square.is_on_board, square.place, constant(lw, WIDE_BITS - 1));
    BitPlace place = wide_bit(lw, board, binary_by(lw, LLVMLShr, at, 6), at);
    return yield_membership(p,
                            is_bit_set(lw, load(lw, lw->i64, place.address, SORT_BYTE), place.bit));
}
