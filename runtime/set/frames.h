/* Sets that compiled code holds as a few bare words. A *frame* gives a place to each integer of a
 * range, or to each square of a rectangle, and the words have a bit for each place. Places rise as
 * their members do. codegen/opt/loose_sets.h says when code does that. */
#ifndef SETL_SET_FRAMES_H
#define SETL_SET_FRAMES_H

#include "runtime/value/value.h"

enum { FRAME_WORDS = 4, FRAME_PLACES = FRAME_WORDS * 64 };

typedef union {
    struct {
        int16_t first;        /* the integer or the row in place 0 */
        int16_t first_column; /* of squares */
        uint16_t columns;     /* 0 for integers */
        uint16_t size;        /* how many places; for integers, whole words */
    };
    uint64_t word; /* as code passes it */
} SetFrame;

static inline unsigned frame_words(SetFrame frame)
{
    return (frame.size + 63U) / 64;
}

/* The owned set that the words stand for. */
Value setl_set_of_bits(uint64_t frame, const uint64_t *words);

/* Writes the bits of those members that have a place. Any other value than a set has none. */
void setl_bits_of_set(uint64_t frame, Value set, uint64_t *words);

/* Packs a tuple that can be packed, and gives any other value as it is. */
Value setl_packed_member(Value value);

/* For code that has no instructions for these. The last two may give anything for 0. */
uint64_t setl_bit_count(uint64_t word);
uint64_t setl_lowest_bit(uint64_t word);
uint64_t setl_highest_bit(uint64_t word);

#endif
