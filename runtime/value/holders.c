/* Counts of holders that outgrow their 32 bits.
 *
 * Each real holder is a word of memory. So unless there are 2^32 words, such a count is mostly of
 * releases that faults have skipped, and the largest count is still an upper bound. */
#include "runtime/core/fault.h"
#include "runtime/core/memory.h"
#include "runtime/value/routine.h"

void setl_holders_wrapped(Value object)
{
    Object *header = setl_object(object);
    bool is_counted =
        header->kind == KIND_ROUTINE ? header->flags & IS_CLOSURE : header->kind != KIND_REAL;
    header->holders = is_counted ? UINT32_MAX : HOLDERS_UNCOUNTED;
    if (is_counted && setl_memory_in_use() / sizeof(Value) > UINT32_MAX)
        setl_fault("one value would be held in too many places: the limit is %u", UINT32_MAX);
}
