#include "runtime/set/initials.h"

#include "runtime/core/memory.h"
#include "runtime/value/string.h"

enum { LEAST_KEYS = 4096, INITIAL_BYTES = 7 };

/* A lower initial means an earlier value, of whatever kind. */
static uint64_t initial_of(Value key)
{
    uint64_t initial = setl_kind(key);
    StringView view = {0};
    if (initial == KIND_STRING)
        setl_string_view(key, &view);
    for (size_t i = 0; i < INITIAL_BYTES; i++)
        initial = initial << 8 | (i < view.length ? (unsigned char)view.bytes[i] : 0);
    return initial;
}

static inline bool is_before(uint64_t initial, Value key, const Order *order, size_t at)
{
    return UNLIKELY(initial == order->initials[at]) ? member_before(key, order->pending[at])
                                                    : initial < order->initials[at];
}

static inline void put(const Order *order, size_t at, uint64_t initial, Value key)
{
    order->initials[at] = initial;
    order->pending[at] = key;
}

static void sift_up(const Order *order, size_t at, uint64_t initial, Value key)
{
    for (size_t parent; at > 0 && is_before(initial, key, order, parent = (at - 1) / 2);
         at = parent)
        put(order, at, order->initials[parent], order->pending[parent]);
    put(order, at, initial, key);
}

bool setl_initials_extend_heap(Order *order)
{
    enum { AHEAD = 8 };
    if (!order->initials) {
        if (order->pending_count < LEAST_KEYS || setl_kind(order->pending[0]) != KIND_STRING)
            return false;
        order->initials = setl_bytes_new(order->pending_size * sizeof *order->initials);
        order->heaped = 0;
    }
    for (; order->heaped < order->pending_count; order->heaped++) {
        if (order->heaped + AHEAD < order->pending_count)
            member_prefetch(order->pending[order->heaped + AHEAD]);
        Value key = order->pending[order->heaped];
        sift_up(order, order->heaped, initial_of(key), key);
    }
    return true;
}

static Value replace_top(const Order *order, uint64_t initial, Value key)
{
    Value top = order->pending[0];
    size_t at = 0, child = 1, count = order->pending_count;
    for (; child < count; at = child, child = 2 * at + 1) {
        size_t ahead = 8 * at + 7 < count ? 8 * at + 7 : 0;
        __builtin_prefetch(order->initials + ahead);
        __builtin_prefetch(order->pending + ahead);
        if (child + 1 < count)
            child += is_before(order->initials[child + 1], order->pending[child + 1], order, child);
        put(order, at, order->initials[child], order->pending[child]);
    }
    sift_up(order, at, initial, key);
    for (size_t i = 0; i < 3 && i < count; i++)
        member_prefetch(order->pending[i]);
    return top;
}

Value setl_initials_replace_top(Order *order, Value key)
{
    return replace_top(order, initial_of(key), key);
}

Value setl_initials_pop_top(Order *order)
{
    return replace_top(order, order->initials[order->heaped], order->pending[order->heaped]);
}

void setl_initials_drop(Order *order)
{
    if (order->initials)
        setl_bytes_free(order->initials, order->pending_size * sizeof *order->initials);
    order->initials = NULL;
}
