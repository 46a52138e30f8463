/* Nearness is the count of insertions, deletions, changes and swaps of neighbours. */
#include "frontend/support/spelling.h"

#include <ctype.h>
#include <stdbool.h>
#include <string.h>
#include <sys/param.h>

enum { LONGEST_COMPARED = 48, LETTERS_PER_SLIP = 3, MOST_SLIPS = 3 };

static bool same_letter(char a, char b)
{
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

static unsigned edit_distance(const char *a, size_t a_length, const char *b, size_t b_length)
{
    unsigned cost[LONGEST_COMPARED + 1][LONGEST_COMPARED + 1];
    for (size_t i = 0; i <= a_length; i++) {
        for (size_t j = 0; j <= b_length; j++) {
            if (!i || !j) {
                cost[i][j] = (unsigned)(i + j);
                continue;
            }
            unsigned best = cost[i - 1][j - 1] + !same_letter(a[i - 1], b[j - 1]);
            best = MIN(best, MIN(cost[i - 1][j], cost[i][j - 1]) + 1);
            if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) &&
                same_letter(a[i - 2], b[j - 1]))
                best = MIN(best, cost[i - 2][j - 2] + 1);
            cost[i][j] = best;
        }
    }
    return cost[a_length][b_length];
}

void spelling_offer(Spelling *spelling, const char *candidate)
{
    size_t typed_length = strlen(spelling->typed), length = strlen(candidate);
    size_t longer = MAX(typed_length, length), shorter = MIN(typed_length, length);
    size_t allowed = MIN(longer / LETTERS_PER_SLIP, MOST_SLIPS);
    if (longer > LONGEST_COMPARED || longer - shorter > allowed)
        return;
    unsigned distance = edit_distance(spelling->typed, typed_length, candidate, length);
    if (distance && distance <= allowed && (!spelling->nearest || distance < spelling->distance)) {
        spelling->nearest = candidate;
        spelling->distance = distance;
    }
}

void spelling_offer_keys(Spelling *spelling, const Table *table)
{
    for (uint32_t i = 0; i < table->capacity; i++) {
        if (table->entries[i].key)
            spelling_offer(spelling, table->entries[i].key);
    }
}

const char *spelling_hint(Arena *arena, const Spelling *spelling)
{
    return spelling->nearest ? arena_format(arena, "; did you mean '%s'?", spelling->nearest) : "";
}
