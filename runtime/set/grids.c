#include "runtime/set/grids.h"

enum {
    SMALLEST_SIDE = 32,
    SIDES = 4,
    /* A grid may have this many squares for each member, and so many more. */
    SPREAD = 128,
    ALLOWANCE = 2048,
};

static KeyLayout *grid_new(int64_t first, int64_t side)
{
    KeyShape pair = {.leaf_count = 2, .node_count = 3, .nodes = {2}};
    KeyField field = {setl_small(first), (uint64_t)side, 1};
    KeyLayout *grid = setl_key_layout_new(&pair, (KeyField[]){field, field});
    grid->is_snug = true;
    grid->last_code = side * side - 1;
    return grid;
}

void setl_grid_survey_layout(GridSurvey *survey, const KeyLayout *layout)
{
    survey->has_others |= layout->signature != PAIR_SIGNATURE;
    for (size_t i = 0; i < 2 && !survey->has_others; i++) {
        KeyField field = layout->digits[i].field;
        int64_t low = setl_small_value(field.low), high = low + (int64_t)(field.span - 1);
        survey->low = low < survey->low ? low : survey->low;
        survey->high = high > survey->high ? high : survey->high;
        survey->has_others = !setl_is_small(field.low);
    }
}

KeyLayout *setl_grid_for(const GridSurvey *survey, size_t count)
{
    static KeyLayout *grids[SIDES][2]; /* each is held for good */
    bool is_centred = survey->low < -1;
    for (int i = 0; i < SIDES && !survey->has_others; i++) {
        int64_t side = SMALLEST_SIDE << i, first = is_centred ? -side / 2 : -1;
        if (side * side > SPREAD * (int64_t)count + ALLOWANCE)
            break;
        if (survey->low < first || survey->high >= first + side)
            continue;
        if (!grids[i][is_centred])
            grids[i][is_centred] = grid_new(first, side);
        return grids[i][is_centred];
    }
    return NULL;
}
