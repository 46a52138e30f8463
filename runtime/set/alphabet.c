#include "runtime/set/alphabet.h"

Alphabet setl_alphabet;

/* The bits of a mask that have a character. */
static uint64_t taken;

/* Where a character goes if it can: the letters in order, and the signs and digits in order below
 * the small letters. Others start at the gap between the two cases. */
static unsigned favourite_place(unsigned char c)
{
    unsigned char like = c >= 'A' && c <= 'z' ? c : c >= ' ' && c < 'A' ? c - ' ' + 'A' : '[';
    return FIRST_PLACE + (unsigned)(like - 'A');
}

static uint64_t bit_of(unsigned place)
{
    return UINT64_C(1) << (place + MASK_BIAS);
}

static unsigned free_place(unsigned char c)
{
    unsigned place = favourite_place(c);
    if (taken & bit_of(place))
        place = favourite_place('[');
    while (taken & bit_of(place))
        place = place + 1 < MASK_WIDTH ? place + 1 : FIRST_PLACE;
    return place;
}

/* Among those that are no strays. So a newcomer never disturbs a walk that is under way. */
static bool would_be_in_order(unsigned char c, unsigned place)
{
    for (unsigned other = FIRST_PLACE; other < MASK_WIDTH; other++)
        if (taken & ~setl_alphabet.strays & bit_of(other) &&
            (other < place) != (setl_alphabet.characters[other] < c))
            return false;
    return true;
}

void setl_alphabet_admit(unsigned char c)
{
    unsigned place = FIRST_PLACE + setl_alphabet.count++;
    if (place < MASK_WIDTH) {
        place = free_place(c);
        setl_alphabet.strays |= would_be_in_order(c, place) ? 0 : bit_of(place);
        setl_alphabet.bits[c] = bit_of(place);
        taken |= bit_of(place);
    }
    setl_alphabet.places[c] = (uint16_t)place;
    setl_alphabet.characters[place] = c;
}

void setl_alphabet_spell(const uint64_t *words, size_t size, Value *members)
{
    uint64_t codes[CHARACTERS / 64] = {0};
    for (size_t at = 0; at < size; at++)
        for (uint64_t word = words[at]; word; word &= word - 1) {
            unsigned c = setl_alphabet.characters[at * 64 + (size_t)__builtin_ctzll(word)];
            codes[c / 64] |= UINT64_C(1) << c % 64;
        }
    for (int at = 0; at < CHARACTERS / 64; at++)
        for (uint64_t word = codes[at]; word; word &= word - 1)
            *members++ = setl_character((unsigned char)(at * 64 + __builtin_ctzll(word)));
}
