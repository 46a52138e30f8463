/* The places that characters have in masks.
 *
 * No fixed choice of 58 characters suits every program, but few programs put more than that in
 * sets. So a character gets its place when it first joins a set, and keeps it for good. The first
 * LETTER_PLACES lie in the word of a mask, and the rest only in a wide mask.
 *
 * Places rise with the characters, so that the lowest bit of a mask is its first member, except for
 * the strays: those that came when no place in order was left. Generated code reads all this. */
#ifndef SETL_SET_ALPHABET_H
#define SETL_SET_ALPHABET_H

#include "runtime/value/string.h"

/* Place p is bit p + MASK_BIAS of a mask, and bit p of a wide one. No set has place 0. */
enum { CHARACTERS = 256, FIRST_PLACE = 2, LETTER_PLACES = MASK_WIDTH - FIRST_PLACE };

typedef struct {
    uint64_t strays;                              /* as bits of a mask */
    uint64_t bits[CHARACTERS];                    /* each character's bit in a mask, or 0 */
    uint16_t places[CHARACTERS];                  /* 0 until it has one */
    uint8_t characters[FIRST_PLACE + CHARACTERS]; /* by place */
    uint16_t count;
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

static inline Value character_in_place(size_t place)
{
    return setl_character(setl_alphabet.characters[place]);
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

/* Writes in canonical order the characters whose places are set in `size` words. */
void setl_alphabet_spell(const uint64_t *words, size_t size, Value *members);

#endif
