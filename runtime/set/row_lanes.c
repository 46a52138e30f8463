#include "runtime/set/row_lanes.h"

/* `taken` has a bit for each item that has its weight. */
static void fill_lanes(RowLanes *lanes, const KeyDigit *digits, size_t start, uint64_t *taken)
{
    for (size_t lane = 0, i = start; lane < ROW_LANES; lane++, i++) {
        lanes->least[lane] = setl_small_value(digits[i].field.low);
        lanes->most[lane] = lanes->least[lane] + (int64_t)digits[i].field.span - 1;
        lanes->weight[lane] = *taken >> i & 1 ? 0 : digits[i].weight;
        *taken |= UINT64_C(1) << i;
    }
}

void setl_row_lanes_fill(KeyLayout *layout)
{
    size_t length = layout->shape.leaf_count, count = row_round_count(&layout->shape);
    if (!count || layout->shape.is_of_sets || layout->region.leaves)
        return;
    for (size_t i = 0; i < length; i++)
        if (!setl_is_small(layout->digits[i].field.low))
            return;
    RowRound *rounds = (RowRound *)(layout->digits + length);
    uint64_t taken = 0;
    for (size_t i = 0; i < count; i++) {
        fill_lanes(&rounds[i].front, layout->digits, i * ROW_LANES, &taken);
        fill_lanes(&rounds[i].back, layout->digits, length - (i + 1) * ROW_LANES, &taken);
    }
    layout->beyond_lanes = (uint32_t)length + 1;
}
