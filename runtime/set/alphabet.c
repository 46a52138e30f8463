#include "runtime/set/alphabet.h"

#include "runtime/set/sort.h"
#include "runtime/value/compare.h"

Alphabet setl_alphabet;

/* The bits of a mask that have a string. */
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
            (other < place) != (setl_order(letter_in_place(other), setl_character(c)) < 0))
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
    setl_alphabet.members[place] = setl_character(c);
}

/* Symbols */

/* With so few in so many slots, about one factor in 30 is good. */
static bool fill_slots(uint64_t factor)
{
    memset(setl_alphabet.slots, 0, sizeof setl_alphabet.slots);
    for (uint64_t bits = taken; bits; bits &= bits - 1) {
        unsigned place = (unsigned)__builtin_ctzll(bits) - MASK_BIAS;
        Value word = letter_in_place(place);
        size_t at = word * factor >> (64 - SYMBOL_SLOT_BITS);
        if (setl_alphabet.slots[at].word)
            return false;
        setl_alphabet.slots[at] = (SymbolSlot){word, bits & -bits};
        setl_alphabet.ordinals[at] = (uint8_t)(place - FIRST_PLACE);
    }
    setl_alphabet.factor = factor;
    return true;
}

static void seed(Value string, unsigned place)
{
    setl_alphabet.members[place] = setl_retain(string);
    setl_alphabet.count++;
    taken |= bit_of(place);
    if (is_character(string)) {
        setl_alphabet.bits[character_byte(string)] = bit_of(place);
        setl_alphabet.places[character_byte(string)] = (uint16_t)place;
    } else {
        setl_alphabet.symbols |= bit_of(place);
        setl_alphabet.long_symbols |= setl_is_object(string) ? bit_of(place) : 0;
    }
}

void setl_alphabet_seed(Value *strings, size_t count)
{
    if (!setl_alphabet.may_seed || !count)
        return;
    setl_members_sort(strings, count);
    setl_alphabet.seeded = (uint16_t)count;
    for (size_t i = 0; i < count; i++)
        seed(strings[i], FIRST_PLACE + (unsigned)i);
    for (uint64_t tries = 1; !fill_slots(setl_hash_word(tries) | 1);)
        tries++;
}

uint64_t setl_long_symbol_bit(Value object)
{
    if (setl_object(object)->kind != KIND_STRING)
        return 0;
    for (uint64_t bits = setl_alphabet.long_symbols; bits; bits &= bits - 1) {
        Value symbol = letter_in_place((size_t)__builtin_ctzll(bits) - MASK_BIAS);
        if (setl_string_length(symbol) == setl_string_length(object) &&
            setl_string_same(symbol, object))
            return bits & -bits;
    }
    return 0;
}

/* Spelling */

static void spell_with_symbols(uint64_t word, Value *members)
{
    size_t count = 0;
    for (; word; word &= word - 1)
        members[count++] = letter_in_place((size_t)__builtin_ctzll(word));
    setl_members_sort(members, count);
}

void setl_alphabet_spell(const uint64_t *words, size_t size, Value *members)
{
    if (words[0] & setl_alphabet.symbols >> MASK_BIAS) {
        spell_with_symbols(words[0], members);
        return;
    }
    uint64_t codes[CHARACTERS / 64] = {0};
    for (size_t at = 0; at < size; at++)
        for (uint64_t word = words[at]; word; word &= word - 1) {
            unsigned c = character_byte(letter_in_place(at * 64 + (size_t)__builtin_ctzll(word)));
            codes[c / 64] |= UINT64_C(1) << c % 64;
        }
    for (int at = 0; at < CHARACTERS / 64; at++)
        for (uint64_t word = codes[at]; word; word &= word - 1)
            *members++ = setl_character((unsigned char)(at * 64 + __builtin_ctzll(word)));
}
