/* Sets held in a word: the three sorts of mask that value.h describes. */
#ifndef SETL_SET_MASK_H
#define SETL_SET_MASK_H

#include "runtime/set/alphabet.h"

enum { MASK_LOWEST = MASK_BIAS - MASK_SIGNED_BIAS, WINDOW_BIAS = 64 };

/* The integers -64..63: member m is bit m + WINDOW_BIAS. It spans both sorts of integer mask. */
typedef __uint128_t Window;

static inline uint64_t mask_tag(Value mask)
{
    return setl_is_mask(mask) ? mask & 15 : TAG_LETTERS;
}

static inline uint64_t mask_bits(Value mask)
{
    return mask & ~UINT64_C(15);
}

static inline size_t mask_count(Value mask)
{
    return (size_t)__builtin_popcountll(mask_bits(mask));
}

static inline int mask_bias(Value mask)
{
    return mask & MASK_SIGNED ? MASK_SIGNED_BIAS : MASK_BIAS;
}

static inline bool is_of_characters(Value set)
{
    return setl_is_letters(set) && !(set & setl_alphabet.symbols);
}

/* Whether its members rise with its bits. */
static inline bool mask_is_in_order(Value mask)
{
    return setl_is_mask(mask) || !(mask & setl_alphabet.strays);
}

/* The member that the lowest of `bits` stands for in a mask of this sort. */
static inline Value mask_member(Value mask, uint64_t bits)
{
    int bit = __builtin_ctzll(bits);
    return setl_is_mask(mask) ? setl_small(bit - mask_bias(mask))
                              : letter_in_place((size_t)(bit - MASK_BIAS));
}

static inline uint64_t mask_letter_bit(Value member)
{
    return is_character(member) ? setl_alphabet.bits[character_byte(member)] : symbol_bit(member);
}

/* The bit for `member` in a mask of this sort, or 0 if it has none. */
static inline uint64_t mask_bit(Value mask, Value member)
{
    if (!setl_is_mask(mask))
        return mask_letter_bit(member);
    uint64_t bit = (uint64_t)(setl_small_value(member) + mask_bias(mask));
    return setl_is_small(member) && bit - MASK_BIAS < MASK_WIDTH ? UINT64_C(1) << bit : 0;
}

/* The canonical word for `bits` of a mask with this tag. */
static inline Value mask_from_bits(uint64_t tag, uint64_t bits)
{
    if (tag == (TAG_MASK | MASK_SIGNED) && bits << (64 - MASK_SIGNED_BIAS) == 0)
        return bits >> -MASK_LOWEST | TAG_MASK;
    return bits ? bits | tag : SETL_EMPTY_SET;
}

static inline Window mask_window(Value mask)
{
    return (Window)mask_bits(mask) << (WINDOW_BIAS - mask_bias(mask));
}

/* The mask with these members, or 0 if there is none. */
static inline Value mask_from_window(Window window)
{
    uint64_t tag = (uint64_t)window ? TAG_MASK | MASK_SIGNED : TAG_MASK;
    Value mask = mask_bits((uint64_t)(window >> (WINDOW_BIAS - mask_bias(tag)))) | tag;
    return mask_window(mask) == window ? mask : 0;
}

/* The mask that also has `member`, or 0 if there is none. */
static inline Value mask_with(Value mask, Value member)
{
    uint64_t bit = mask_bit(mask, member);
    if (bit)
        return mask | bit;
    if (setl_is_small(member)) {
        uint64_t place = (uint64_t)(setl_small_value(member) + WINDOW_BIAS);
        bool may_fit = setl_is_mask(mask) && place < WINDOW_BIAS;
        return may_fit ? mask_from_window(mask_window(mask) | (Window)1 << place) : 0;
    }
    if ((setl_is_mask(mask) && mask != SETL_EMPTY_SET) ||
        (is_character(member) && character_place(member) >= MASK_WIDTH))
        return 0;
    bit = mask_letter_bit(member);
    return bit ? mask_bits(mask) | bit | TAG_LETTERS : 0;
}

/* Writes the members in order, borrowed, and returns how many. */
static inline size_t mask_spell(Value mask, Value *members)
{
    if (!mask_is_in_order(mask)) {
        setl_alphabet_spell(&(uint64_t){mask >> MASK_BIAS}, 1, members);
        return mask_count(mask);
    }
    size_t count = 0;
    for (uint64_t bits = mask_bits(mask); bits; bits &= bits - 1)
        members[count++] = mask_member(mask, bits);
    return count;
}

/* The member at `index` < count in canonical order. */
static inline Value mask_member_at(Value mask, size_t index)
{
    if (!mask_is_in_order(mask)) {
        Value members[MASK_WIDTH];
        mask_spell(mask, members);
        return members[index];
    }
    uint64_t bits = mask_bits(mask);
    while (index-- > 0)
        bits &= bits - 1;
    return mask_member(mask, bits);
}

/* An array of the members, for a walk alone: it is no value, since it would fit a mask. */
Value setl_mask_to_walk(Value mask);

#endif
