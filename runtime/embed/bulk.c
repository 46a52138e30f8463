/* The functions of setl.h that make or read a whole value at once. */
#include "runtime/builtins.h"
#include "runtime/core/fault.h"
#include "runtime/embed/host.h"
#include "runtime/embed/pieces.h"
#include "runtime/value/big.h"
#include "runtime/value/hooks.h"
#include "runtime/value/tuple.h"

typedef struct {
    const setl_piece *next, *end;
    Value value;
} Assembly;

static void assemble(void *context)
{
    Assembly *assembly = context;
    Value value = setl_pieces_read(&assembly->next, assembly->end);
    if (assembly->next != assembly->end)
        setl_fault("the pieces make more than one value");
    assembly->value = setl_host_give(value);
}

setl_value setl_assemble(size_t count, const setl_piece *pieces)
{
    Assembly assembly = {pieces, pieces + count, SETL_NO_VALUE};
    setl_host_run(assemble, &assembly);
    return assembly.value;
}

static setl_value assemble_numbers(setl_piece_kind kind, size_t count, const void *numbers)
{
    if (count <= TUPLE_LENGTH_MAX)
        return setl_assemble(1, &(setl_piece){kind, (uint32_t)count, .bytes = numbers});
    setl_fail("a tuple can have at most %zu items, not %zu", TUPLE_LENGTH_MAX, count);
    return SETL_NO_VALUE;
}

setl_value setl_make_integers(size_t count, const int64_t *numbers)
{
    return assemble_numbers(SETL_PIECE_INTEGERS, count, numbers);
}

setl_value setl_make_reals(size_t count, const double *numbers)
{
    return assemble_numbers(SETL_PIECE_REALS, count, numbers);
}

typedef struct {
    Value value;
    PieceWriter writer;
    setl_piece *pieces;
} Disassembly;

static void disassemble(void *context)
{
    Disassembly *job = context;
    setl_pieces_write(&job->writer, job->value, false);
    job->pieces = setl_pieces_finish(&job->writer);
}

setl_piece *setl_disassemble(setl_value value, size_t *count)
{
    Disassembly job = {.value = value};
    if (setl_host_are_values(1, &value))
        setl_host_run(disassemble, &job);
    *count = job.pieces ? job.writer.count : 0;
    setl_pieces_discard(&job.writer);
    return job.pieces;
}

typedef struct {
    Value tuple;
    size_t count;
    bool as_reals;
    void *numbers;
} Reading;

static void read_numbers(void *context)
{
    const Reading *job = context;
    if (setl_kind(job->tuple) != KIND_TUPLE || setl_tuple_length(job->tuple) != job->count)
        setl_fault("a tuple of %zu items is needed, but the value is %s", job->count,
                   setl_brief(job->tuple));
    for (size_t i = 0; i < job->count; i++) {
        Value item = setl_tuple_item(job->tuple, i);
        if (job->as_reals && setl_is_real(item))
            ((double *)job->numbers)[i] = setl_real_value(item);
        else if (job->as_reals && setl_is_integer(item))
            ((double *)job->numbers)[i] = setl_real_value(setl_float(item));
        else if (!setl_is_integer(item) ||
                 !setl_integer_to_int64(item, (int64_t *)job->numbers + i))
            setl_fault("%s is needed, but the item at index %zu is %s",
                       job->as_reals ? "a number" : "an integer of 64 bits", i, setl_brief(item));
    }
}

static setl_outcome run_reading(Reading job)
{
    return setl_host_are_values(1, &job.tuple) ? setl_host_run(read_numbers, &job) : SETL_FAULT;
}

setl_outcome setl_to_integers(setl_value tuple, size_t count, int64_t *numbers)
{
    return run_reading((Reading){tuple, count, false, numbers});
}

setl_outcome setl_to_reals(setl_value tuple, size_t count, double *numbers)
{
    return run_reading((Reading){tuple, count, true, numbers});
}
