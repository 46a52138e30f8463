/* The lazy order of a table's keys. */
#include "runtime/set/order.h"

#include "runtime/core/memory.h"
#include "runtime/set/initials.h"
#include "runtime/set/sort.h"

/* Updates that even the smallest order outlives. */
enum { PATIENCE = 32 };

/* Closing up a run so many times costs less than searching the table for each of its keys. */
enum { PROMPT_REMOVALS = 16 };

static void free_values(Value *block, size_t size)
{
    if (block)
        setl_block_free(block, size * sizeof *block);
}

/* Masks of integers do not order as words, but compare with no branch. */
enum { LANE_MASKS = TAG_MASK };

static unsigned lane_of(Value key)
{
    return setl_is_mask(key) ? LANE_MASKS : member_lane(key);
}

static unsigned common_lane(const Value *keys, size_t count)
{
    unsigned lane = count ? lane_of(keys[0]) : LANE_NONE;
    for (size_t i = 1; i < count && lane != LANE_NONE; i++)
        if (lane_of(keys[i]) != lane)
            return LANE_NONE;
    return lane;
}

Order *setl_order_adopt(Value *block, size_t block_size, Value *run, size_t length)
{
    Order *order = setl_block_new(sizeof *order);
    *order = (Order){.run = run,
                     .length = (uint32_t)length,
                     .ready = (uint32_t)length,
                     .block = block,
                     .block_size = (uint32_t)block_size};
    order->lane = common_lane(run, length);
    return order;
}

static Order *order_new(const Table *table)
{
    Order *order = setl_order_adopt(NULL, 0, NULL, 0);
    order->pending = setl_block_new(table->used * sizeof(Value));
    order->pending_size = order->pending_count = table->used;
    setl_table_keys(table, order->pending);
    order->lane = common_lane(order->pending, table->used);
    return order;
}

void setl_order_free(Order *order)
{
    if (!order)
        return;
    setl_initials_drop(order);
    members_release(order->run, order->length);
    members_release(order->pending, order->pending_count);
    free_values(order->block, order->block_size);
    free_values(order->pending, order->pending_size);
    setl_block_free(order, sizeof *order);
}

/* The heap */

typedef bool Before(Value a, Value b);

static ALWAYS_INLINE bool word_before(Value a, Value b)
{
    return (a ^ member_bias(a)) < (b ^ member_bias(a));
}

static ALWAYS_INLINE bool unsigned_word_before(Value a, Value b)
{
    return a < b;
}

static ALWAYS_INLINE void sift_up_by(Before *before, Value *heap, size_t at, Value key)
{
    for (; at > 0 && before(key, heap[(at - 1) / 2]); at = (at - 1) / 2)
        heap[at] = heap[(at - 1) / 2];
    heap[at] = key;
}

/* The hole sinks to a leaf first, since most keys belong low. */
static ALWAYS_INLINE void sift_down_by(Before *before, Value *heap, size_t count, Value key)
{
    size_t at = 0, child = 1;
    for (; child + 1 < count; at = child, child = 2 * at + 1) {
        child += before(heap[child + 1], heap[child]);
        heap[at] = heap[child];
    }
    if (child < count) {
        heap[at] = heap[child];
        at = child;
    }
    sift_up_by(before, heap, at, key);
}

static void extend_heap(Order *order)
{
    if (order->lane == LANE_NONE && setl_initials_extend_heap(order))
        return;
    Value *heap = order->pending;
    for (size_t at = order->heaped; at < order->pending_count; at++)
        if (order->lane == LANE_NONE)
            sift_up_by(member_before, heap, at, heap[at]);
        else if (order->lane == LANE_MASKS)
            sift_up_by(mask_before, heap, at, heap[at]);
        else
            sift_up_by(word_before, heap, at, heap[at]);
    order->heaped = order->pending_count;
}

/* Takes the top and puts in `key`. */
static Value replace_top(Order *order, Value key)
{
    Value *heap = order->pending, top = heap[0];
    if (order->initials)
        return setl_initials_replace_top(order, key);
    if (order->lane == LANE_NONE)
        sift_down_by(member_before, heap, order->pending_count, key);
    else if (order->lane == LANE_MASKS)
        sift_down_by(mask_before, heap, order->pending_count, key);
    else if (order->lane == LANE_INTEGERS)
        sift_down_by(word_before, heap, order->pending_count, key);
    else
        sift_down_by(unsigned_word_before, heap, order->pending_count, key);
    return top;
}

static Value pop_top(Order *order)
{
    order->heaped = --order->pending_count;
    return order->initials ? setl_initials_pop_top(order)
                           : replace_top(order, order->pending[order->heaped]);
}

/* Extending the ready keys */

static size_t stale_count(const Order *order, const Table *table)
{
    return (size_t)order->length + order->pending_count - table->used;
}

/* Whether `key`, next in order after the `count` keys in `kept`, was removed or is a repeat. */
static bool is_stale(const Table *table, const Value *kept, size_t count, Value key)
{
    return (count > 0 && member_same(kept[count - 1], key)) ||
           !table_find(table, key, key_digest(key), table->width);
}

static void set_block(Order *order, Value *block, size_t size)
{
    free_values(order->block, order->block_size);
    order->run = order->block = block;
    order->block_size = (uint32_t)size;
}

/* How many of these sorted keys do not come after `key`. Costs the logarithm of the answer. */
static size_t count_through(const Value *keys, size_t count, Value key)
{
    size_t low = 0, high = 0;
    for (; high < count && !member_before(key, keys[high]); high = 2 * high + 1)
        low = high + 1;
    for (high = high < count ? high : count; low < high;) {
        size_t middle = (low + high) / 2;
        if (member_before(key, keys[middle]))
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}

/* Of two equal keys the one in the run comes first and so is kept: it may be on loan. */
static void merge_pending(Order *order)
{
    size_t total = (size_t)order->length + order->pending_count;
    Value *merged = setl_block_new(total * sizeof *merged), *out = merged;
    const Value *run = order->run, *end = run + order->length;
    for (size_t i = 0; i < order->pending_count; i++) {
        size_t count = count_through(run, (size_t)(end - run), order->pending[i]);
        memcpy(out, run, count * sizeof *run);
        out[count] = order->pending[i];
        out += count + 1;
        run += count;
    }
    memcpy(out, run, (size_t)(end - run) * sizeof *run);
    set_block(order, merged, total);
    order->length = (uint32_t)total;
}

static void reach_all(Order *order, const Table *table)
{
    setl_initials_drop(order);
    setl_members_sort(order->pending, order->pending_count);
    if (order->length == 0) {
        set_block(order, order->pending, order->pending_size);
        order->length = order->pending_count;
        order->pending = NULL;
        order->pending_size = 0;
    } else if (order->pending_count > 0) {
        merge_pending(order);
    }
    order->pending_count = order->heaped = 0;
    if (order->length > table->used) {
        size_t kept = 0;
        for (size_t i = 0; i < order->length; i++)
            if (is_stale(table, order->run, kept, order->run[i]))
                setl_release(order->run[i]);
            else
                order->run[kept++] = order->run[i];
    }
    order->ready = order->length = table->used;
    order->prompt_removals = PROMPT_REMOVALS;
}

static void reserve_run(Order *order, size_t length)
{
    if (order->block && order->run + length <= order->block + order->block_size)
        return;
    size_t size = 2 * length + PATIENCE;
    Value *block = setl_block_new(size * sizeof *block);
    if (order->length > 0)
        memcpy(block, order->run, order->length * sizeof *block);
    set_block(order, block, size);
}

/* A queue's usual step: the least pending key goes where the last one removed stood. */
static void prepend_least(Order *order)
{
    if (order->ready > 0 || order->run == order->block || order->pending_count == 0)
        return;
    if (order->length == 0 || member_before(order->pending[0], order->run[0])) {
        *--order->run = pop_top(order);
        order->length++;
    }
}

/* Where the heap has a lesser key than the run, the two change places: the run stays sorted. */
static void reach_some(Order *order, const Table *table, size_t wanted)
{
    extend_heap(order);
    prepend_least(order);
    reserve_run(order, wanted);

    size_t stale = stale_count(order, table), kept = order->ready, read = kept;
    while (kept < wanted) {
        Value key = read < order->length ? order->run[read++] : pop_top(order);
        if (order->pending_count > 0 && member_before(order->pending[0], key))
            key = replace_top(order, key);
        if (stale > 0 && is_stale(table, order->run, kept, key)) {
            setl_release(key);
            stale--;
        } else {
            order->run[kept++] = key;
        }
    }
    if (read == order->length) {
        order->length = (uint32_t)kept;
    } else if (read > kept) {
        order->run = memmove(order->run + (read - kept), order->run, kept * sizeof(Value));
        order->length -= (uint32_t)(read - kept);
    }
    order->ready = (uint32_t)kept;
}

/* Words, tuples and sets sort in about the time it takes to make a heap of them. */
static bool sorts_cheaply(const Order *order)
{
    size_t fresh = order->pending_count - order->heaped;
    if (fresh <= PATIENCE || fresh <= ((size_t)order->length + order->heaped) / 2)
        return false;
    Kind kind = setl_kind(order->pending[0]);
    return kind == KIND_TUPLE || kind == KIND_SET || order->lane != LANE_NONE;
}

Order *setl_order_reach(Order *order, const Table *table, size_t index)
{
    if (!order)
        order = order_new(table);
    size_t doubled = 2 * (size_t)order->ready;
    size_t wanted = index < doubled ? doubled : index + 1;
    if (order->pending_count == 0 && order->length == table->used)
        order->ready = wanted < table->used ? (uint32_t)wanted : table->used;
    else if ((wanted > 1 && wanted * WHOLE_FRACTION > table->used) || sorts_cheaply(order))
        reach_all(order, table);
    else
        reach_some(order, table, wanted);
    return order;
}

/* Following the table */

static void discard(Order **order)
{
    setl_order_free(*order);
    *order = NULL;
}

static void grow_pending(Order *order)
{
    size_t size = (size_t)order->pending_size + order->pending_size / 2 + PATIENCE;
    size = size < UINT32_MAX ? size : UINT32_MAX;
    setl_initials_drop(order);
    Value *pending = setl_block_new(size * sizeof *pending);
    if (order->pending_count > 0)
        memcpy(pending, order->pending, order->pending_count * sizeof *pending);
    free_values(order->pending, order->pending_size);
    order->pending = pending;
    order->pending_size = (uint32_t)size;
}

void setl_order_add(Order **order, const Table *table, Value key)
{
    Order *own = *order;
    if (own->pending_count - own->heaped > table->used / 2 + PATIENCE) {
        discard(order);
        return;
    }
    if (own->pending_count == own->pending_size)
        grow_pending(own);
    own->pending[own->pending_count++] = setl_retain(key);
    own->lane = lane_of(key) == own->lane ? own->lane : LANE_NONE;
    own->ready = 0;
}

/* Closes up the run over the key, if it is among so many. That costs less than reading as far did.
 */
static void remove_from_run(Order *order, size_t count, Value key)
{
    size_t at = count_through(order->run, count, key);
    order->ready = 0;
    if (!at || !member_same(order->run[at - 1], key))
        return;
    setl_release(order->run[--at]);
    order->run = memmove(order->run + 1, order->run, at * sizeof(Value));
    order->length--;
}

void setl_order_remove(Order **order, const Table *table, Value key)
{
    Order *own = *order;
    if (own->length > 0 && own->run[0] == key) {
        setl_release(*own->run++);
        own->length--;
        own->ready -= own->ready > 0;
    } else if (own->ready > 0 && !member_before(own->run[own->ready - 1], key)) {
        remove_from_run(own, own->ready, key);
    } else if (own->prompt_removals > 0) {
        own->prompt_removals--;
        remove_from_run(own, own->length, key);
    } else if (stale_count(own, table) > (size_t)table->used + PATIENCE) {
        discard(order);
    } else {
        own->ready = 0;
    }
}
