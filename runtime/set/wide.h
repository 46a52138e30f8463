/* The operations on wide masks that others try first, and so have inline. */
#ifndef SETL_SET_WIDE_H
#define SETL_SET_WIDE_H

#include "runtime/set/board.h"
#include "runtime/set/form.h"

_Static_assert((int)FORM_WIDE == SET_IS_WIDE, "generated code knows this form");
_Static_assert(offsetof(WideMask, hash) == offsetof(Set, hash) && sizeof(WideMask) <= sizeof(Set),
               "a wide mask is a set, and any set can become one in place");

_Static_assert((int)WIDE_WORDS == BLOCK_WORDS, "a wide mask is marked as one block");

extern const FormOperations setl_wide_form;
extern const Spelling setl_integer_spelling;

static inline WideMask *as_wide(Value set)
{
    return (WideMask *)setl_object(set);
}

static inline bool is_wide_of_integers(Value set)
{
    return has_form(set, FORM_WIDE) && as_wide(set)->base >= LEAST_INTEGER_BASE;
}

static inline bool is_board(Value set)
{
    return has_form(set, FORM_WIDE) && as_wide(set)->base == BOARD_BASE;
}

/* The caller writes its words and count. */
static inline WideMask *wide_new(int32_t base)
{
    WideMask *wide = setl_object_new(KIND_SET, sizeof *wide);
    wide->head.object.flags = FORM_WIDE;
    wide->head.ordered = wide->hash = 0;
    wide->head.members = NULL;
    wide->base = base;
    return wide;
}

static inline void wide_forget_order(WideMask *wide)
{
    if (!wide->head.members)
        return;
    setl_block_free(wide->head.members, wide->head.ordered * sizeof(Value));
    wide->head.members = NULL;
    wide->head.ordered = 0;
}

/* The bit for `member`, which is at least WIDE_BITS if there is none. */
static inline uint64_t wide_place(int32_t base, Value member)
{
    if (base >= LEAST_INTEGER_BASE)
        return setl_is_small(member) ? (uint64_t)(setl_small_value(member) - (int64_t)base * 64)
                                     : WIDE_BITS;
    if (base == BOARD_BASE)
        return square_place(member);
    return is_character(member) ? setl_alphabet.places[character_byte(member)] : WIDE_BITS;
}

static inline bool wide_contains(const WideMask *wide, Value member)
{
    uint64_t place = wide_place(wide->base, member);
    return place < WIDE_BITS && wide->words[place / 64] >> place % 64 & 1;
}

/* Whether `set` is a mask or a wide one whose bits mean what those of `wide` do. */
static inline bool lines_up_with(Value set, const WideMask *wide)
{
    if (setl_is_object(set))
        return form_of(as_set(set)) == FORM_WIDE && as_wide(set)->base == wide->base;
    return set == SETL_EMPTY_SET || (wide->base == 0 && mask_tag(set) == TAG_MASK) ||
           (wide->base == CHARACTER_BASE && is_of_characters(set));
}

/* One of the two that is a wide mask, if the other lines up with it; otherwise NULL. */
static inline const WideMask *lined_up(Value a, Value b)
{
    Value wide = setl_is_object(a) ? a : b;
    return has_form(wide, FORM_WIDE) && lines_up_with(wide == a ? b : a, as_wide(wide))
               ? as_wide(wide)
               : NULL;
}

/* For two that line up. */
static inline bool wide_masks_match(const WideMask *a, const WideMask *b)
{
    uint64_t differing = 0;
    for (int at = 0; at < WIDE_WORDS; at++)
        differing |= a->words[at] ^ b->words[at];
    return !differing;
}

/* A word of a set that lines up with some wide mask. */
static ALWAYS_INLINE uint64_t lined_word(Value set, int at)
{
    const WideMask *wide = setl_is_object(set) ? as_wide(set) : &setl_blank_mask;
    return wide->words[at] | (at == 0 && !setl_is_object(set) ? set >> MASK_BIAS : 0);
}

/* A bit for each word that has members. */
static inline unsigned occupied_words(const uint64_t *words)
{
    unsigned occupied = 0;
#pragma GCC unroll 8
    for (int at = 0; at < WIDE_WORDS; at++)
        occupied |= (unsigned)(words[at] != 0) << at;
    return occupied;
}

/* Goes through the places of the bits of a wide mask, of which the caller knows the count. */
typedef struct {
    const uint64_t *words;
    uint64_t word, origin;
    unsigned left; /* as occupied_words */
} BitCursor;

static ALWAYS_INLINE BitCursor bit_cursor(const uint64_t *words)
{
    return (BitCursor){.words = words, .left = occupied_words(words)};
}

/* Where a word runs out is hard to predict, so the step to the next is made without a branch. */
static ALWAYS_INLINE uint64_t next_bit(BitCursor *at)
{
    uint64_t is_spent = -(uint64_t)(at->word == 0);
    unsigned next = (unsigned)__builtin_ctz(at->left | 1U << (WIDE_WORDS - 1));
    uint64_t word = at->word | (at->words[next] & is_spent);
    at->origin ^= (at->origin ^ (uint64_t)next * 64) & is_spent;
    at->left &= at->left + (unsigned)is_spent;
    at->word = word & (word - 1);
    return at->origin + (uint64_t)__builtin_ctzll(word);
}

/* The mask with the members of the WIDE_WORDS `words`, or 0 if there is none. */
Value setl_wide_narrowed(const uint64_t *words, int32_t base);

/* The wide mask that has `member` too, for which the mask has no bit; or 0 if none suits. */
Value setl_wide_from_mask(Value mask, Value member);

/* The mask or wide mask of `count` integers, whose bits are the `size` words from number `first`;
 * or 0 if they span too many. */
Value setl_wide_from_words(const uint64_t *words, int64_t first, size_t size, size_t count);

/* Makes a bitset a wide mask in place, if it is short enough. It must not fit a mask. */
void setl_wide_adopt(Set *bitset);

/* The wide mask of some integers from 0 that are below WIDE_BITS, and do not fit a mask. */
Value setl_wide_of(size_t count, const Value *integers);

/* The board with these members, or 0 if there is none or one is no square. */
Value setl_board_of(size_t count, const Value *members);

Value setl_board_of_one(Value square);

/* Makes an array a board in place, if all its members are squares. */
bool setl_board_adopt(Set *array);

/* Consumes a wide mask that has other holders, and gives it with or without the member. 0 if it has
 * no bit for that. */
Value setl_wide_changed_copy(Value set, Value member, bool is_added);

/* Makes all its members its ordered prefix, which was empty. */
void setl_wide_list(WideMask *wide);

Value setl_wide_last(Value set);

#endif
