/* Where tuples, strings and big integers keep their contents. Private to runtime/value.
 *
 * A tuple or string keeps them in one of three places: in its own cell; in a block, whose start it
 * records because the collector ignores pointers into the middle; or, as a read-only window, inside
 * a parent that it holds. The first two may have room to spare at either end. */
#ifndef SETL_STORAGE_H
#define SETL_STORAGE_H

#include <gmp.h>

#include "runtime/core/memory.h"
#include "runtime/value/items.h"
#include "runtime/value/string.h"

/* Object.flags. A tuple in a block needs none, so that generated code updates it in place. */
enum { IS_WINDOW = STRING_IS_WINDOW };

#define TUPLE_CAPACITY_MAX (UINT32_MAX - 1)

/* A tuple's `own[0]` is its block or its parent, if it has one. A window's capacity is 0. */
static inline Tuple *setl_as_tuple(Value v)
{
    return (Tuple *)setl_object(v);
}

static inline Value *setl_tuple_block(const Tuple *tuple)
{
    return (Value *)(uintptr_t)tuple->own[0];
}

/* For a tuple that is not a window. One that has used up its cell points just past it. */
static inline bool setl_tuple_is_in_cell(const Tuple *tuple)
{
    uintptr_t end = (uintptr_t)setl_item_address(tuple, tuple->capacity);
    size_t cell_bytes = (size_t)tuple->object.granules * GRANULE_BYTES;
    return end - (uintptr_t)tuple->own <= cell_bytes - sizeof(Tuple);
}

void setl_tuple_free_block(Tuple *tuple);

/* Frees a tuple that is not a window, without releasing its items. */
static inline void setl_tuple_free(Tuple *tuple)
{
    if (UNLIKELY(!setl_tuple_is_in_cell(tuple)))
        setl_tuple_free_block(tuple);
    setl_object_free(&tuple->object);
}

/* Whether any of at least two items is an Object. It looks at two at a time, and never branches on
 * them. If `copy` is not NULL, the items are stored there on the way. */
static inline bool setl_scan_items(const Value *items, size_t count, Value *copy)
{
    typedef Value TwoItems __attribute__((vector_size(16), aligned(8), may_alias));
    TwoItems last = *(const TwoItems *)(items + count - 2);
    TwoItems borrows = (last & 15) - 1;
    for (size_t i = 0; i + 2 < count; i += 2) {
        TwoItems two = *(const TwoItems *)(items + i);
        borrows |= (two & 15) - 1;
        if (copy)
            *(TwoItems *)(copy + i) = two;
    }
    if (copy)
        *(TwoItems *)(copy + count - 2) = last;
    return (int64_t)(borrows[0] | borrows[1]) < 0;
}

void setl_string_free(String *string);

/* An integer that does not fit in a word, in a cell or else in memory that is not scanned. As in
 * GMP, the sign of `size` is the integer's, and the top limb is not zero. */
typedef struct {
    Object object;
    int32_t size;
    uint32_t capacity;
    mp_limb_t limbs[];
} BigInteger;

static inline BigInteger *setl_as_big(Value v)
{
    return (BigInteger *)setl_object(v);
}

static inline void setl_big_free(BigInteger *big)
{
    if (LIKELY(big->object.granules))
        setl_object_free(&big->object);
    else
        setl_bytes_free(big, sizeof(BigInteger) + big->capacity * sizeof(mp_limb_t));
}

/* Replacing `removed` elements from `start` by `inserted` others, in a sequence of `length`. */
typedef struct {
    size_t length;
    size_t start;
    size_t removed;
    size_t inserted;
} Edit;

/* Unused elements before and after a sequence. */
typedef struct {
    size_t front;
    size_t back;
} Spare;

static inline size_t setl_edit_tail(Edit edit)
{
    return edit.length - edit.start - edit.removed;
}

static inline size_t setl_edit_result(Edit edit)
{
    return edit.length - edit.removed + edit.inserted;
}

/* An edit moves what is before it or what is after it, whichever is less. */
static inline bool setl_edit_moves_front(Edit edit)
{
    enum { CHEAP_TO_MOVE = 8 };
    return edit.start + CHEAP_TO_MOVE < setl_edit_tail(edit);
}

static inline bool setl_edit_fits(Edit edit, Spare spare)
{
    return edit.inserted <= edit.removed + (setl_edit_moves_front(edit) ? spare.front : spare.back);
}

/* The spare room to give a sequence that has outgrown `spare`. The end that ran out gets as much
 * as the sequence held. The other keeps some, or growing at each end in turn would always copy. */
static inline Spare setl_edit_growth(Edit edit, Spare spare)
{
    size_t half = edit.length / 2;
    if (setl_edit_moves_front(edit))
        return (Spare){edit.length, spare.back < half ? spare.back : half};
    return (Spare){spare.front < half ? spare.front : half, edit.length};
}

/* Makes the gap for an edit that fits, and gives the new address of the first element. */
static inline void *setl_edit_in_place(Edit edit, void *elements, size_t width)
{
    char *first = elements;
    if (edit.removed == edit.inserted)
        return first;
    ptrdiff_t growth = (ptrdiff_t)((edit.inserted - edit.removed) * width);
    if (setl_edit_moves_front(edit))
        return memmove(first - growth, first, edit.start * width);
    char *tail = first + (edit.start + edit.removed) * width;
    memmove(tail + growth, tail, setl_edit_tail(edit) * width);
    return first;
}

/* Copies what an edit keeps to new storage, leaving the gap. */
static inline void setl_edit_copy(Edit edit, void *to, const void *from, size_t width)
{
    memcpy(to, from, edit.start * width);
    if (setl_edit_tail(edit))
        memcpy((char *)to + (edit.start + edit.inserted) * width,
               (const char *)from + (edit.start + edit.removed) * width,
               setl_edit_tail(edit) * width);
}

/* Of 1, 2, 4 or 8 bytes. */
static inline uint64_t setl_word_of_copies(const void *bytes, size_t size)
{
    uint64_t word = 0;
    if (size == sizeof(uint64_t))
        memcpy(&word, bytes, sizeof(uint64_t));
    else if (size == sizeof(uint32_t))
        memcpy(&word, bytes, sizeof(uint32_t));
    else
        memcpy(&word, bytes, size);
    for (; size < sizeof word; size *= 2)
        word |= word << 8 * size;
    return word;
}

/* Repeats the first `done` bytes until there are `total`. */
static inline void setl_fill_with_copies(void *bytes, size_t done, size_t total)
{
    enum { STEP = 4 * sizeof(uint64_t), MOST_STORED = 2048 };
    if (total >= STEP && done <= sizeof(uint64_t) && !(done & (done - 1))) {
        /* A copy of what has just been stored would stall. */
        uint64_t word = setl_word_of_copies(bytes, done), step[] = {word, word, word, word};
        done = total < MOST_STORED ? total : MOST_STORED;
        for (size_t at = 0; at + STEP < done; at += STEP)
            memcpy((char *)bytes + at, step, STEP);
        memcpy((char *)bytes + done - STEP, step, STEP);
    }
    for (; done < total; done *= 2)
        memcpy((char *)bytes + done, bytes, done < total - done ? done : total - done);
}

/* A part of a shared sequence is a window only if it is long, and at least half of the parent:
 * a window keeps its parent alive, and makes the parent's next update copy. */
static inline bool setl_suits_window(size_t length, size_t parent_length)
{
    enum { WINDOW_LENGTH_MIN = 64 };
    return length >= WINDOW_LENGTH_MIN && 2 * length >= parent_length;
}

/* A part of a dying sequence stays where it is, unless it would waste most of a large block. */
static inline bool setl_suits_storage(size_t length, size_t storage)
{
    enum { WASTE_ALLOWED = 256 };
    return storage <= 8 * length + WASTE_ALLOWED;
}

#endif
