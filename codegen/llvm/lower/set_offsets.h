/* Where generated code finds the parts of sets and tables. They are part of the ABI. The runtime's
 * own header says, but uses names that the compiler has too, so only set_offsets.c includes it. */
#ifndef SETL_SET_OFFSETS_H
#define SETL_SET_OFFSETS_H

#include <stddef.h>

typedef struct {
    struct {
        unsigned words, array, bitset, hashed, map, multimap, flat, nested, pile, pair_pile,
            numbered;
    } forms;
    size_t hash, capacity;
    struct {
        size_t slots, tags, first_key, salt, size, used, shift, flags, order, layout, retired;
        unsigned group_slots, line_slots, empty_tag, first_tag, tag_shift;
    } table;
    struct {
        size_t words, base, size, skip;
    } bitset;
    struct {
        size_t codes, layout;
    } flat;
    struct {
        size_t images, retired, length;
    } nested;
    struct {
        size_t universe, low, rest, gain; /* the last is in the universe */
        unsigned words, test_gain;
    } numbered;
} SetOffsets;

extern const SetOffsets in_set;

/* The byte of flags of a direct table whose bits are not kept up. */
unsigned flags_of_table_without_bits(void);

#endif
