/* Forecasts: a growing map or set leaps to the table and the layout that the last one from the
 * same line died with. A program that makes one in each round then pays for the growing just once,
 * and a small table is not even freed.
 *
 * A line is known by the address that its call returns to, and lines may share a forecast. A wrong
 * one does little harm: each death serves one leap, and a table stays in proportion to its keys. */
#ifndef SETL_SET_FORECAST_H
#define SETL_SET_FORECAST_H

#include "runtime/set/form.h"

/* The number of a line's forecast, which is not 0. Where the code was loaded makes no difference.
 */
static inline uint8_t forecast_of_line(const void *line)
{
    enum { PAGE_BYTES = 4096 };
    return (uint8_t)((uintptr_t)line % PAGE_BYTES % UINT8_MAX + 1);
}

/* An empty map, which must be given `key` at once. */
Value setl_map_start(Form form, Value key, uint8_t number);

/* Likewise a plain map, with its first value, which is consumed. */
Value setl_map_of_one(Value key, Value value, uint8_t number);

/* These are for a map whose table has a forecast's number. The first is for one that is being
 * updated, and has no room for `key`. If it is true, there is room now. The second frees or keeps
 * the table, whose keys and values have been released. */
bool setl_forecast_leap(Set *map, Value key);
void setl_forecast_inherit(const Set *dying);

/* Likewise for a hashed set or an array that is full, or a flat set whose layout is due a review.
 * After a leap it is hashed or flat. */
bool setl_forecast_leap_set(Set *set, Value member, uint8_t number);
void setl_forecast_learn_set(const Set *dying, uint8_t number);

/* Has a hashed or flat set tell this forecast of its death. */
static inline void set_follow_forecast(Set *set, uint8_t number)
{
    if (form_of(set) == FORM_HASHED)
        set->keyed.table.forecast = number;
    else if (form_of(set) == FORM_FLAT)
        set->flat.forecast = number;
}

#endif
