/* Tells which constant, if any, a word in data spells. */
#include <ctype.h>
#include <strings.h>

#include "runtime/classic/classic.h"

static const struct {
    const char *spelling;
    BareWord meaning;
} constants[] = {
    {"om", BARE_OM},
    {"\u03a9", BARE_OM}, /* omega */
    {"\u2126", BARE_OM}, /* the ohm sign, which looks the same */
    {"t", BARE_TRUE},
    {"true", BARE_TRUE},
    {"f", BARE_FALSE},
    {"false", BARE_FALSE},
    {"nl", BARE_EMPTY_SET},
    {"∅", BARE_EMPTY_SET},
    {"nult", BARE_EMPTY_TUPLE},
    {"nulc", BARE_EMPTY_STRING},
    {"nulb", BARE_EMPTY_BITS},
};

/* In any letter case, and with `ℓ` for `l`. */
static bool spells(const char *spelling, const char *bytes, size_t length)
{
    static const char ell[] = "ℓ";
    enum { ELL_BYTES = sizeof ell - 1 };
    size_t at = 0;
    for (; *spelling && at < length; spelling++) {
        if (*spelling == 'l' && length - at >= ELL_BYTES && memcmp(bytes + at, ell, ELL_BYTES) == 0)
            at += ELL_BYTES;
        else if (strncasecmp(spelling, bytes + at++, 1) != 0)
            return false;
    }
    return !*spelling && at == length;
}

static BareWord classify_constant(const char *bytes, size_t length)
{
    length -= bytes[length - 1] == '.';
    for (size_t i = 0; i < sizeof constants / sizeof *constants; i++)
        if (spells(constants[i].spelling, bytes, length))
            return constants[i].meaning;
    return BARE_STRING;
}

typedef struct {
    const char *at, *end;
} Scan;

static bool skip_either(Scan *scan, char one, char other)
{
    bool found = scan->at < scan->end && (*scan->at == one || *scan->at == other);
    scan->at += found;
    return found;
}

static size_t skip_digits(Scan *scan)
{
    const char *start = scan->at;
    while (scan->at < scan->end && isdigit((unsigned char)*scan->at))
        scan->at++;
    return scan->at - start;
}

static BareWord classify_number(Scan scan)
{
    skip_either(&scan, '+', '-');
    size_t digits = skip_digits(&scan);
    bool has_point = skip_either(&scan, '.', '.');
    if (digits + skip_digits(&scan) == 0)
        return BARE_STRING;
    bool has_exponent = skip_either(&scan, 'e', 'E');
    if (has_exponent) {
        skip_either(&scan, '+', '-');
        if (!skip_digits(&scan))
            return BARE_STRING;
    }
    if (scan.at != scan.end)
        return BARE_STRING;
    return has_point || has_exponent ? BARE_REAL : BARE_INTEGER;
}

static bool spells_bits(Scan scan)
{
    if (!skip_either(&scan, '0', '1'))
        return false;
    while (skip_either(&scan, '0', '1'))
        continue;
    return skip_either(&scan, 'b', 'B') && scan.at == scan.end;
}

BareWord setl_classify_word(const char *bytes, size_t length)
{
    Scan scan = {bytes, bytes + length};
    if (bytes[0] == '#')
        return BARE_ATOM;
    if (spells_bits(scan))
        return BARE_BITS;
    BareWord number = classify_number(scan);
    return number != BARE_STRING ? number : classify_constant(bytes, length);
}
