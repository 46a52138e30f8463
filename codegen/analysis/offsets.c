#include "codegen/analysis/offsets.h"

typedef struct {
    const Inst *origin;
    int64_t distance;
} Offset;

static bool is_short_constant(const Inst *value)
{
    return value->op == IR_WORD && setl_is_small(value->word) &&
           setl_small_value(value->word) == (int32_t)setl_small_value(value->word);
}

static Offset offset_of(const Inst *value)
{
    bool adds = ir_is_builtin(value, BI_ADD);
    for (size_t side = !adds; (adds || ir_is_builtin(value, BI_SUBTRACT)) && side < 2; side++)
        if (is_short_constant(ir_operand(value, side)))
            return (Offset){ir_operand(value, !side),
                            setl_small_value(ir_operand(value, side)->word) * (adds ? 1 : -1)};
    return (Offset){value, 0};
}

static size_t width_of(const Inst *value)
{
    return value->op == IR_TUPLE ? value->uses.count : 0;
}

static Offset part_of(const Inst *value, size_t index)
{
    return offset_of(width_of(value) ? ir_operand(value, index) : value);
}

/* 0 if they are the same, or if nothing is known. */
static int order_of(const Inst *a, const Inst *b)
{
    int order = 0;
    if (width_of(a) != width_of(b))
        return 0;
    for (size_t i = 0; i < width_of(a) || i == 0; i++) {
        Offset left = part_of(a, i), right = part_of(b, i);
        if (left.origin != right.origin || !type_is(left.origin->type, TY_INTEGER | TY_OM))
            return 0;
        if (!order)
            order = (left.distance > right.distance) - (left.distance < right.distance);
    }
    return order;
}

bool rank_by_offsets(Inst *const *values, size_t count, uint32_t *ranks)
{
    for (size_t i = 0; i < count; i++) {
        ranks[i] = 0;
        for (size_t j = 0; j < i; j++) {
            int order = order_of(values[i], values[j]);
            if (!order)
                return false;
            ranks[order > 0 ? i : j]++;
        }
    }
    return true;
}
