/* Merges the counts by key that a task has kept for itself. */
#include "runtime/builtins.h"
#include "runtime/set/set.h"

Value setl_add_counts(Value counts, Value more)
{
    for (size_t i = 0; i < setl_set_count(more); i++) {
        MapEntry entry = setl_map_entry(more, i);
        Value sum = setl_accumulate(setl_apply(counts, entry.key), setl_retain(entry.value));
        counts = setl_store(counts, entry.key, sum);
    }
    return counts;
}
