/* What generated code calls to offer a loop, and to read its partials. */
#include "runtime/abi/support.h"
#include "runtime/builtins.h"
#include "runtime/core/memory.h"
#include "runtime/parallel/rounds.h"
#include "runtime/parallel/subsets.h"
#include "runtime/value/tuple.h"

typedef struct {
    SetlSplit *split;
    Value captured, partial;
    Value events;            /* the partial's first item */
    size_t next, events_end; /* offsets in that, which go on in the partial's further items */
    uint64_t merged;         /* rounds */
} Merging;

static Value offer(Value task, Value began, uint64_t done, uint64_t left, bool is_listed)
{
    SetlTask *own = (SetlTask *)task;
    left = left < MOST_ROUNDS ? left : MOST_ROUNDS;
    int64_t start = own->flags & TASK_HAS_ALARM ? own->alarm / 2 : (int64_t)began;
    bool is_taken = left && setl_split_pays(own, (SetlPace){start, done, left, is_listed});
    return setl_small(is_taken ? (int64_t)left : 0);
}

Value setl_offer_count(Value task, Value began, Value first, Value now, Value last)
{
    if (!setl_is_small(first) || !setl_is_small(now) || !setl_is_small(last))
        return setl_small(0);
    const SetlTask *own = (const SetlTask *)task;
    int64_t sign = own->step > 0 ? 1 : -1, stride = own->step * sign;
    int64_t ahead =
        (setl_small_value(last) - setl_small_value(now)) * sign - !!(own->flags & TASK_STOPS_SHORT);
    int64_t behind = (setl_small_value(now) - setl_small_value(first)) * sign;
    return offer(task, began, (uint64_t)(behind / stride),
                 ahead < 0 ? 0 : (uint64_t)(ahead / stride) + 1, false);
}

Value setl_offer_walk(Value task, Value began, Value first, Value cursor, Value iterable)
{
    if (setl_walks_by_bits(iterable))
        return offer(task, began, (uint64_t)__builtin_popcountll(first & ~cursor),
                     (uint64_t)__builtin_popcountll(cursor), true);
    return offer(task, began, first - cursor, cursor, !setl_is_object_of(iterable, KIND_TUPLE));
}

Value setl_offer_subsets(Value task, Value began, Value latest, Value left, Value right)
{
    SetlPace pace = setl_pace_of_subsets(latest, left, right);
    return offer(task, began, pace.done, pace.left, false);
}

Value setl_next_offer(Value task)
{
    ((SetlTask *)task)->alarm &= ~(int64_t)ALARM_RINGS;
    return (Value)(setl_ticks + SETL_TICKS_BETWEEN_OFFERS);
}

Value setl_end_of_loop(Value task)
{
    setl_loop_ended((SetlTask *)task);
    return SETL_OM;
}

Value setl_merging_begin(Value task, Value rounds)
{
    SetlTask *own = (SetlTask *)task;
    Value captured = setl_tuple_new(own->slot_count);
    for (uint64_t i = 0; i < own->slot_count; i++)
        captured = setl_tuple_push(captured, setl_retain(*own->slots[i]));
    Merging *merging = setl_block_new(sizeof *merging);
    *merging = (Merging){.captured = captured, .partial = SETL_OM};
    merging->split = setl_split_begin(own, captured, (uint64_t)setl_small_value(rounds));
    return (Value)merging;
}

Value setl_merging_next(Value split)
{
    Merging *merging = (Merging *)split;
    setl_release(merging->partial);
    merging->partial = SETL_OM;
    merging->partial = setl_split_next(merging->split);
    if (merging->partial == SETL_OM)
        return SETL_FALSE;
    merging->next = 0;
    merging->events = setl_tuple_item(merging->partial, 0);
    merging->events_end = setl_tuple_length(merging->events);
    merging->merged += setl_rounds_in(merging->partial);
    return SETL_TRUE;
}

Value setl_merging_has_event(Value split)
{
    const Merging *merging = (const Merging *)split;
    return setl_boolean(merging->next < merging->events_end);
}

Value setl_merging_read(Value split)
{
    Merging *merging = (Merging *)split;
    size_t next = merging->next++;
    return setl_retain(next < merging->events_end
                           ? setl_tuple_item(merging->events, next)
                           : setl_tuple_item(merging->partial, next - merging->events_end + 1));
}

Value setl_merging_end(Value split)
{
    Merging *merging = (Merging *)split;
    uint64_t merged = merging->merged;
    setl_split_end(merging->split);
    setl_release(merging->captured);
    setl_block_free(merging, sizeof *merging);
    return setl_small((int64_t)merged);
}

Value setl_task_enter(Value task, Value captured)
{
    const SetlTask *own = (const SetlTask *)task;
    for (uint64_t i = 0; i < own->slot_count; i++)
        *own->slots[i] = setl_tuple_item(captured, i);
    return SETL_OM;
}

Value setl_task_note(Value partial, Value item)
{
    return setl_tuple_append(partial, item);
}

Value setl_known(Value value)
{
    return value;
}
