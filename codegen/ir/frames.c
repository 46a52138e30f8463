#include "codegen/ir/frames.h"

#include "codegen/ir/range.h"
#include "runtime/set/board.h"

enum { FARTHEST_ITEM = 64 };

static bool is_within(const Type *type, int64_t low, int64_t high)
{
    return type_is(type, TY_SMALL) && range_is_inside(type->range, (Range){low, high});
}

static bool is_pair_within(const Type *type, Range rows, Range columns)
{
    return type_is(type, TY_TUPLE) && type->width == 2 &&
           is_within(type_part(type, 0), rows.low, rows.high) &&
           is_within(type_part(type, 1), columns.low, columns.high);
}

bool type_is_near_origin(const Type *member)
{
    Range near = {-FARTHEST_ITEM, FARTHEST_ITEM};
    return is_within(member, -WIDE_BITS, WIDE_BITS - 1) || is_pair_within(member, near, near);
}

static int64_t span_of(Range range)
{
    return range.high - range.low + 1;
}

/* One that starts at a whole word is read from a wide mask with no shift. */
static SetFrame frame_for_integers(Range range)
{
    int64_t size = (span_of(range) + 63) / 64 * 64, aligned = range.low & ~63;
    int64_t first = range.high < aligned + size ? aligned : range.low;
    return (SetFrame){.first = (int16_t)first, .size = size <= FRAME_PLACES ? (uint16_t)size : 0};
}

SetFrame frame_for_members(const Type *member)
{
    if (!type_is_near_origin(member))
        return (SetFrame){0};
    if (type_is(member, TY_SMALL))
        return frame_for_integers(member->range);
    Range rows = type_part(member, 0)->range, columns = type_part(member, 1)->range;
    int64_t size = span_of(rows) * span_of(columns);
    return (SetFrame){.first = (int16_t)rows.low,
                      .first_column = (int16_t)columns.low,
                      .columns = (uint16_t)span_of(columns),
                      .size = size <= FRAME_PLACES ? (uint16_t)size : 0};
}

bool type_has_frame(const Type *type)
{
    return type_is(type, TY_SET) && frame_for_members(type_member(type)).size;
}

static Range rows_of(SetFrame frame)
{
    return (Range){frame.first, frame.first + frame.size / frame.columns - 1};
}

static Range columns_of(SetFrame frame)
{
    return (Range){frame.first_column, frame.first_column + frame.columns - 1};
}

bool frame_has_all(SetFrame frame, const Type *member)
{
    return frame.columns ? is_pair_within(member, rows_of(frame), columns_of(frame))
                         : is_within(member, frame.first, frame.first + frame.size - 1);
}

bool frame_is_inline(SetFrame frame)
{
    if (!frame.columns)
        return frame.first >= 0 && frame.first + frame.size <= WIDE_BITS;
    return range_is_inside(rows_of(frame), (Range){BOARD_FIRST, BOARD_FIRST + BOARD_ROWS - 1}) &&
           range_is_inside(columns_of(frame),
                           (Range){BOARD_FIRST, BOARD_FIRST + BOARD_COLUMNS - 1});
}
