/* The places that characters and symbols have in masks.
 *
 * No fixed choice of 58 characters suits every program, but few programs put more than that in
 * sets. So a character gets its place when it first joins a set, and keeps it for good. The first
 * LETTER_PLACES lie in the word of a mask, and the rest only in a wide mask.
 *
 * A symbol is any other string that has a place: one of the constants that the compiler expects to
 * see in small sets. All get theirs before any set is made, and none is ever in a wide mask.
 *
 * Places rise with their strings, so that the lowest bit of a mask is its first member, except for
 * the strays: those that came when no place in order was left. Generated code reads all this. */
#ifndef SETL_SET_ALPHABET_H
#define SETL_SET_ALPHABET_H

#include "runtime/value/string.h"

/* Place p is bit p + MASK_BIAS of a mask, and bit p of a wide one. No set has place 0. */
enum { CHARACTERS = 256, FIRST_PLACE = 2, LETTER_PLACES = MASK_WIDTH - FIRST_PLACE };

enum { SYMBOL_SLOT_BITS = 9, SYMBOL_SLOTS = 1 << SYMBOL_SLOT_BITS };

typedef struct {
    Value word;
    uint64_t bit;
} SymbolSlot;

typedef struct {
    uint64_t strays, symbols;               /* as bits of a mask */
    uint64_t bits[CHARACTERS];              /* each character's bit in a mask, or 0 */
    Value members[MASK_WIDTH + CHARACTERS]; /* by place; each is held for good */
    uint16_t places[CHARACTERS];            /* 0 until it has one */
    uint16_t count, seeded;
    bool may_seed; /* no set can have been made yet */

    /* What was seeded, at the top bits of its word times the factor. No two share a slot. */
    uint64_t factor;
    SymbolSlot slots[SYMBOL_SLOTS];
    uint8_t ordinals[SYMBOL_SLOTS]; /* among those, from 0 */
    uint64_t long_symbols;          /* as bits: those that another Object may equal */
} Alphabet;

extern Alphabet setl_alphabet;

static inline bool is_character(Value v)
{
    return (uint8_t)v == (uint8_t)setl_character(0);
}

static inline unsigned char character_byte(Value character)
{
    return (unsigned char)(character >> 56);
}

static inline Value letter_in_place(size_t place)
{
    return setl_alphabet.members[place];
}

/* Gives places to at most LETTER_PLACES distinct strings, if `may_seed`. It reorders them. */
void setl_alphabet_seed(Value *strings, size_t count);

uint64_t setl_long_symbol_bit(Value object);

/* Its bit in a mask; 0 unless the value is a symbol. */
static inline uint64_t symbol_bit(Value v)
{
    if (!setl_alphabet.symbols)
        return 0;
    const SymbolSlot *slot =
        &setl_alphabet.slots[v * setl_alphabet.factor >> (64 - SYMBOL_SLOT_BITS)];
    return slot->word == v ? slot->bit : setl_is_object(v) ? setl_long_symbol_bit(v) : 0;
}

/* For a character that has no place yet. */
void setl_alphabet_admit(unsigned char c);

/* The place of a character that is about to join a set. */
static inline unsigned character_place(Value character)
{
    unsigned char c = character_byte(character);
    if (UNLIKELY(!setl_alphabet.places[c]))
        setl_alphabet_admit(c);
    return setl_alphabet.places[c];
}

/* Writes in canonical order the strings whose places are set in `size` words, borrowed. */
void setl_alphabet_spell(const uint64_t *words, size_t size, Value *members);

#endif
