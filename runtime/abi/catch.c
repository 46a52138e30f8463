/* `try`, `catch` and `error`. codegen/builder/try.c has the compiler's half. */
#include "runtime/abi/catch.h"

#include <stdlib.h>

#include "runtime/abi/support.h"
#include "runtime/builtins.h"
#include "runtime/core/memory.h"
#include "runtime/core/report.h"
#include "runtime/core/unwind.h"
#include "runtime/set/set.h"
#include "runtime/value/string.h"
#include "runtime/value/tuple.h"

/* A `try` that is entered again under itself uses the same slots for its watched variables, so it
 * puts back what they held. After a fault that waits here until the handler has read them. */
static struct {
    Value *slots, *saved;
    size_t count, room;
} owed;

static Origin last_caught; /* so that raising it again can show its line */

enum { SPARE_BYTES = 256 * 1024 };
static void *spare; /* given up when the heap is full, so that a handler can run */

static void set_spare_aside(void)
{
    if (setl_memory_can_spare(SPARE_BYTES))
        spare = setl_bytes_new(SPARE_BYTES);
}

static void give_up_spare_if_needed(void)
{
    static const char cause[] = "out of memory";
    if (!spare || strncmp(setl_report_message(), cause, sizeof cause - 1) != 0)
        return;
    setl_memory_discard(spare);
    spare = NULL;
}

static void make_room_for(size_t count)
{
    Value *larger = realloc(owed.saved, count * sizeof(Value));
    if (!larger)
        setl_fault("out of memory");
    owed.saved = larger;
    owed.room = count;
}

static inline void copy_words(Value *to, const volatile Value *from, size_t count)
{
    for (size_t i = 0; i < count; i++)
        to[i] = from[i]; /* there are few, so a call of memcpy would cost more */
}

Value setl_attempt(SetlEntry *entry, size_t count, Value *slots)
{
    if (UNLIKELY(count > owed.room))
        make_room_for(count);
    if (UNLIKELY(!spare))
        set_spare_aside();
    Value saved[count + 1];
    copy_words(saved, slots, count);
    if (LIKELY(setl_call_catching(entry))) {
        copy_words(slots, saved, count);
        return SETL_TRUE;
    }
    copy_words(owed.saved, saved, count);
    owed.slots = slots;
    owed.count = count;
    return SETL_FALSE;
}

Value setl_recount(size_t count, const Value *values)
{
    for (size_t i = 1; i < count; i++)
        for (size_t earlier = 0; earlier < i && setl_is_object(values[i]); earlier++)
            if (values[earlier] == values[i]) {
                setl_retain(values[i]);
                break;
            }
    return SETL_OM;
}

/* Each key fits in a word, so it needs no release. */
static Value key(const char *name)
{
    return setl_string_from_c(name);
}

/* Consumes `message`. */
static Value new_problem(Value message, Value carried)
{
    Origin origin = setl_report_origin();
    Value problem = setl_map_put(SETL_EMPTY_SET, key("message"), message);
    problem = setl_map_put(problem, key("value"), setl_retain(carried));
    if (!origin.place.site)
        return problem;
    const SetlSource *source = setl_place_source(origin.place);
    problem = setl_map_put(problem, key("file"), setl_string_from_c(source->name));
    return setl_map_put(problem, key("line"),
                        setl_small(setl_source_line(source, origin.mark.begin)));
}

Value setl_reported_problem(void)
{
    Value payload = setl_report_take_payload();
    setl_report_set_payload(payload);
    if (payload)
        return setl_retain(payload);
    return new_problem(setl_string(setl_report_message(), setl_report_message_length()), SETL_OM);
}

Value setl_caught(void)
{
    copy_words(owed.slots, owed.saved, owed.count);
    setl_settle_in_catch();
    give_up_spare_if_needed();
    last_caught = setl_report_origin();
    Value problem = setl_report_take_payload();
    return problem ? problem : setl_reported_problem();
}

static bool is_problem(Value v)
{
    if (setl_kind(v) != KIND_SET || setl_test_smap(v) != SETL_TRUE)
        return false;
    size_t size = setl_map_get(v, key("value")) == SETL_OM ? 3 : 4;
    return setl_set_count(v) == size && setl_kind(setl_map_get(v, key("message"))) == KIND_STRING &&
           setl_kind(setl_map_get(v, key("file"))) == KIND_STRING &&
           setl_is_small(setl_map_get(v, key("line")));
}

SETL_FAULTS static void finish_raising(Value problem)
{
    setl_report_add("%s", setl_string_to_c(setl_map_get(problem, key("message"))));
    setl_report_set_payload(problem);
    setl_fault_finish();
}

SETL_FAULTS static void raise_again(Value problem)
{
    const char *file = setl_string_to_c(setl_map_get(problem, key("file")));
    long line = setl_small_value(setl_map_get(problem, key("line")));
    setl_fault_begin(WHOLE_OPERATION);
    setl_report_move(file, line, last_caught);
    finish_raising(setl_retain(problem));
}

Value setl_throw(Value v)
{
    if (is_problem(v))
        raise_again(v);
    Value message = setl_kind(v) == KIND_STRING ? setl_retain(v) : setl_str(v);
    setl_fault_begin(WHOLE_OPERATION);
    finish_raising(new_problem(message, v));
}
