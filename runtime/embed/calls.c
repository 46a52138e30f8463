/* Calls between C and SETL. Each language buffers its standard output, so the one that gives up
 * control flushes first, and what they print comes out in order. */
#include <stdio.h>
#include <stdio_ext.h>

#include "runtime/core/c_locale.h"
#include "runtime/core/fault.h"
#include "runtime/core/handler.h"
#include "runtime/core/memory.h"
#include "runtime/core/shrink.h"
#include "runtime/embed/host.h"
#include "runtime/embed/pieces.h"
#include "runtime/library/library.h"
#include "runtime/operators/text.h"
#include "runtime/packages/pile.h"
#include "runtime/value/tuple.h"

#define SAME_OFFSET(field) (offsetof(setl_routine_record, field) == offsetof(SetlRoutine, field))
_Static_assert(sizeof(setl_routine_record) == sizeof(SetlRoutine) && SAME_OFFSET(entry) &&
                   SAME_OFFSET(copy_back) && SAME_OFFSET(arity) && SAME_OFFSET(has_effects),
               "setl.h describes a SetlRoutine");
_Static_assert(SETL_ROUTINE_HEADER == ((uint64_t)KIND_ROUTINE << 32 | HOLDERS_UNCOUNTED),
               "setl.h describes a routine's Object");

typedef struct {
    const SetlRoutine *initialiser;
    Value routine;
    size_t count;
    const Value *arguments;
    bool spreads;          /* the last argument is a tuple of further ones */
    const uint64_t *words; /* pointers for what is copied back; NULL if nothing is to be */
    Value *result;
} Call;

static bool has_bit(uint64_t mask, size_t index)
{
    return index < 64 && mask >> index & 1;
}

static void flush_c_output(void)
{
    if (__fpending(stdout))
        (void)fflush(stdout);
}

static void copy_back(const Call *call, Value *slots, size_t count)
{
    const SetlRoutine *routine = (const SetlRoutine *)setl_object(call->routine);
    for (size_t i = 0; i < count && i < routine->arity; i++) {
        if (!has_bit(routine->copy_back, i))
            continue;
        if (call->words) {
            *(Value *)call->words[i] = setl_host_give(slots[i]);
            setl_release(setl_host_take(call->arguments[i]));
        } else {
            setl_release(slots[i]);
        }
    }
}

static void make_call(void *context)
{
    const Call *call = context;
    size_t fixed = call->count - call->spreads;
    TupleView rest = {0};
    if (call->spreads && setl_kind(call->arguments[fixed]) != KIND_TUPLE)
        setl_fault("the last argument must be a tuple of the remaining ones, but is %s",
                   setl_brief(call->arguments[fixed]));
    if (call->spreads)
        setl_tuple_view(call->arguments[fixed], &rest);
    if (call->initialiser)
        setl_release(call->initialiser->entry(0, NULL));

    size_t count = fixed + rest.length;
    size_t bytes = (count + 1) * sizeof(Value);
    Value *slots = setl_block_new(bytes);
    for (size_t i = 0; i < count; i++)
        slots[i] = setl_retain(i < fixed ? call->arguments[i] : rest.items[i - fixed]);
    Value result = setl_call_value(call->routine, count, slots);
    copy_back(call, slots, count);
    setl_block_free(slots, bytes);
    if (call->result)
        *call->result = setl_host_give(result);
    else
        setl_release(result);
}

static setl_outcome cross_into_setl(void (*body)(void *), void *context)
{
    if (setl_start(0, NULL) != SETL_OK)
        return SETL_FAULT;
    flush_c_output();
    bool had_c_locale = setl_use_c_locale(true);
    setl_outcome status = setl_host_run(body, context);
    bool is_flushed = setl_library_flush();
    setl_use_c_locale(had_c_locale);
    setl_shrink_if_due();
    if (!is_flushed && status == SETL_OK)
        return setl_fail("output could not be written");
    return status;
}

static setl_outcome run_call(Call *call)
{
    if (call->result)
        *call->result = SETL_NO_VALUE;
    if (!setl_host_are_values(1, &call->routine) ||
        !setl_host_are_values(call->count, call->arguments))
        return SETL_FAULT;
    return cross_into_setl(make_call, call);
}

typedef struct {
    Value routine;
    const setl_piece *next, *end;
    uint64_t whole;
    PieceWriter writer;
    setl_piece *results;
} PieceCall;

/* All the arguments that a variadic parameter gathers share its bit. */
static bool is_copied_back(Value routine, size_t index)
{
    const SetlRoutine *callee = (const SetlRoutine *)setl_object(routine);
    return !(callee->object.flags & IS_CLOSURE) &&
           has_bit(callee->copy_back, index < callee->arity ? index : callee->arity);
}

static void call_on_pieces(void *context)
{
    PieceCall *call = context;
    Pile slots;
    setl_pile_start(&slots);
    while (call->next != call->end)
        setl_pile_push(&slots, setl_pieces_read(&call->next, call->end));
    Value result = setl_call_value(call->routine, slots.count, slots.values);
    size_t kept = 0;
    for (size_t i = 0; i < slots.count; i++)
        if (is_copied_back(call->routine, i))
            slots.values[kept++] = slots.values[i];
    slots.count = kept;
    setl_pieces_write(&call->writer, result, has_bit(call->whole, 0));
    for (size_t i = 0; i < kept; i++)
        setl_pieces_write(&call->writer, slots.values[i], has_bit(call->whole, i + 1));
    call->results = setl_pieces_finish(&call->writer);
    setl_release(result);
    while (slots.count)
        setl_release(*setl_pile_take(&slots, 1));
    setl_pile_discard(&slots);
}

setl_outcome setl_call_on_pieces(setl_value routine, size_t count, const setl_piece *pieces,
                                 uint64_t whole, setl_piece **results, size_t *result_count)
{
    PieceCall call = {routine, pieces, pieces + count, .whole = whole};
    setl_outcome status =
        setl_host_are_values(1, &routine) ? cross_into_setl(call_on_pieces, &call) : SETL_FAULT;
    if (status != SETL_OK && call.results)
        setl_pieces_drop(call.results, call.writer.count);
    *results = status == SETL_OK ? call.results : NULL;
    *result_count = status == SETL_OK ? call.writer.count : 0;
    setl_pieces_discard(&call.writer);
    return status;
}

setl_outcome setl_call_routine(setl_value routine, size_t count, const setl_value *arguments,
                               setl_value *result)
{
    return run_call(
        &(Call){.routine = routine, .count = count, .arguments = arguments, .result = result});
}

setl_outcome setl_call_from_c(const SetlRoutine *initialiser, const SetlRoutine *routine,
                              uint64_t write_only, const uint64_t *words)
{
    size_t count = routine->arity + routine->is_variadic;
    Value arguments[count + 1];
    for (size_t i = 0; i < count; i++) {
        if (!has_bit(routine->copy_back, i))
            arguments[i] = words[i];
        else if (!words[i])
            return setl_fail("argument %zu of `%s` is NULL, but is copied back", i + 1,
                             routine->name);
        else
            arguments[i] = has_bit(write_only, i) ? SETL_OM : *(const Value *)words[i];
    }
    return run_call(&(Call){initialiser, setl_from_object(routine), count, arguments,
                            routine->is_variadic, words, (Value *)words[count]});
}

__attribute__((noreturn)) static void raise_failure(const char *routine, setl_outcome status)
{
    if (status == SETL_STOPPED)
        setl_exit(setl_stop_status());
    const char *message = setl_host_take_error();
    setl_fault("`%s` failed%s%s", routine, message ? ": " : "", message ? message : "");
}

setl_value setl_call_c(int abi_version, const setl_routine_record *routine,
                       setl_outcome (*adaptor)(setl_value *, setl_value *), size_t count,
                       setl_value *arguments)
{
    if (abi_version != SETL_ABI_VERSION)
        setl_fault("this C code was compiled for version %d of the runtime's ABI, but the runtime "
                   "has version %d; compile it again",
                   abi_version, SETL_ABI_VERSION);
    setl_start(0, NULL);
    size_t slot_count = routine->arity + routine->is_variadic;
    Value slots[slot_count + 1];
    for (size_t i = 0; i < routine->arity; i++)
        slots[i] = has_bit(routine->copy_back, i) ? setl_host_give(arguments[i]) : arguments[i];
    if (routine->is_variadic)
        slots[routine->arity] = setl_tuple_of(count - routine->arity, arguments + routine->arity);

    Value result = SETL_OM;
    setl_library_flush();
    setl_host_take_error();
    bool had_c_locale = setl_use_c_locale(false);
    setl_outcome status = adaptor(slots, &result);
    setl_use_c_locale(had_c_locale);
    flush_c_output();
    if (status != SETL_OK || !result || !setl_host_are_values(slot_count, slots))
        raise_failure(routine->name, status);

    setl_host_take(result);
    for (size_t i = 0; i < routine->arity; i++)
        if (has_bit(routine->copy_back, i))
            arguments[i] = setl_host_take(slots[i]);
    for (size_t i = 0; i < slot_count; i++)
        if (!has_bit(routine->copy_back, i))
            setl_release(slots[i]);
    return result;
}
