/* From the text of a POSIX extended regular expression to its automaton. */
#include <ctype.h>
#include <string.h>

#include "runtime/library/ascii.h"
#include "runtime/library/pattern/automaton.h"

enum { EVERY_PLACE = 0xf, ATOMS_MAX = 4 * POSITIONS_MAX, UNBOUNDED = -1 };

typedef struct {
    Automaton *automaton;
    const char *next;
    int positions;
    int atoms; /* bounds both the recursion and the copying of repeated groups */
    int carets, dollars;
    bool declined;
} Builder;

static const Outline nothing = {.empty = EVERY_PLACE};

static Outline parse_alternatives(Builder *b);

static Outline decline(Builder *b)
{
    b->declined = true;
    b->next = "";
    return nothing;
}

static bool take(Builder *b, char c)
{
    bool found = *b->next == c;
    b->next += found;
    return found;
}

static void connect(Builder *b, Outline from, Outline to)
{
    for (Positions rest = from.last[false]; rest; rest &= rest - 1)
        b->automaton->follow[__builtin_ctzll(rest)] |= to.first[false];
}

static Outline concatenate(Builder *b, Outline left, Outline right)
{
    connect(b, left, right);
    Outline both = {.empty = left.empty & right.empty};
    for (int at_edge = 0; at_edge < 2; at_edge++) {
        bool skips_left = left.empty & automaton_place(at_edge, false);
        bool skips_right = right.empty & automaton_place(false, at_edge);
        both.first[at_edge] = left.first[at_edge] | (skips_left ? right.first[at_edge] : 0);
        both.last[at_edge] = right.last[at_edge] | (skips_right ? left.last[at_edge] : 0);
    }
    return both;
}

/* A position for the bytes that are in `members` or, if `negated`, for the others. */
static Outline add_position(Builder *b, const bool *members, bool negated)
{
    if (b->positions == POSITIONS_MAX)
        return decline(b);
    Positions position = (Positions)1 << b->positions++;
    for (int c = 0; c < 256; c++)
        if (members[c] != negated)
            b->automaton->accepting[c] |= position;
    return (Outline){.first = {position, position}, .last = {position, position}};
}

static Outline add_byte(Builder *b, unsigned char byte, bool negated)
{
    bool members[256] = {false};
    members[byte] = true;
    return add_position(b, members, negated);
}

static void parse_named_class(Builder *b, bool *members)
{
    static const struct {
        const char *spelling;
        int (*has)(int);
    } classes[] = {
        {"[:alnum:]", isalnum}, {"[:alpha:]", isalpha}, {"[:blank:]", isblank},
        {"[:cntrl:]", iscntrl}, {"[:digit:]", isdigit}, {"[:graph:]", isgraph},
        {"[:lower:]", islower}, {"[:print:]", isprint}, {"[:punct:]", ispunct},
        {"[:space:]", isspace}, {"[:upper:]", isupper}, {"[:xdigit:]", isxdigit},
    };
    for (size_t i = 0; i < sizeof classes / sizeof *classes; i++) {
        size_t length = strlen(classes[i].spelling);
        if (strncmp(b->next, classes[i].spelling, length) == 0) {
            for (int c = 0; c < 128; c++)
                members[c] |= classes[i].has(c) != 0;
            b->next += length;
            return;
        }
    }
    decline(b);
}

static bool at_named_class(const char *text)
{
    return text[0] == '[' && (text[1] == ':' || text[1] == '.' || text[1] == '=');
}

static bool at_range_dash(const char *text)
{
    return text[0] == '-' && text[1] && text[1] != ']';
}

/* range = byte [ '-' byte ] */
static void parse_range(Builder *b, bool *members)
{
    unsigned char low = *b->next++, high = low;
    if (at_range_dash(b->next)) {
        high = b->next[1];
        if (high < low || high > 127 || at_named_class(b->next + 1)) {
            decline(b);
            return;
        }
        b->next += 2;
    }
    memset(members + low, true, high - low + 1);
}

/* bracket = '[' [ '^' ] ( named_class | range )... ']', entered after the '[' */
static Outline parse_bracket(Builder *b)
{
    bool members[256] = {false};
    bool negated = take(b, '^');
    do {
        if (!*b->next)
            return decline(b);
        if (at_named_class(b->next))
            parse_named_class(b, members);
        else
            parse_range(b, members);
        if (at_range_dash(b->next))
            return decline(b);
    } while (!take(b, ']'));
    return add_position(b, members, negated);
}

static Outline parse_escape(Builder *b)
{
    char c = *b->next;
    if (!c || strchr("123456789", c))
        return decline(b);
    b->next++;
    if (strchr("<>bB`'", c)) {
        b->automaton->is_exact = false;
        return nothing;
    }
    if (!strchr("wWsS", c))
        return add_byte(b, c, false);
    bool members[256];
    for (int byte = 0; byte < 256; byte++)
        members[byte] = c == 'w' || c == 'W' ? ascii_is_word(byte) : ascii_is_space(byte);
    return add_position(b, members, c == 'W' || c == 'S');
}

/* group = '(' alternatives ')', entered after the '(' */
static Outline parse_group(Builder *b)
{
    size_t number = b->automaton->group_count++;
    int first = b->positions, dollars = b->dollars;
    Outline group = parse_alternatives(b);
    if (b->dollars > dollars)
        b->automaton->prefers_earlier = false;
    for (int position = first; number < GROUPS_MAX && position < b->positions; position++)
        b->automaton->groups[number] |= (Positions)1 << position;
    return take(b, ')') ? group : decline(b);
}

static bool at_repetition(const Builder *b)
{
    return *b->next && strchr("*+?{", *b->next);
}

static Outline parse_atom(Builder *b)
{
    if (++b->atoms > ATOMS_MAX || at_repetition(b))
        return decline(b);
    char c = *b->next++;
    switch (c) {
    case '(':
        return parse_group(b);
    case '^':
    case '$':
        if (at_repetition(b))
            return decline(b);
        b->carets += c == '^';
        b->dollars += c == '$';
        return (Outline){.empty =
                             automaton_place(c == '^', c == '$') | automaton_place(true, true)};
    case '[':
        return parse_bracket(b);
    case '\\':
        return parse_escape(b);
    case '.':
        return add_byte(b, 0, true);
    default:
        return add_byte(b, c, false);
    }
}

static int parse_count(Builder *b)
{
    int count = 0;
    if (!ascii_is_digit(*b->next))
        decline(b);
    while (ascii_is_digit(*b->next) && count <= POSITIONS_MAX)
        count = count * 10 + *b->next++ - '0';
    return count;
}

typedef struct {
    int least;
    int most;
} Repetition;

/* repetition = [ '*' | '+' | '?' | '{' count [ ',' [ count ] ] '}' ] */
static Repetition parse_repetition(Builder *b)
{
    if (take(b, '*'))
        return (Repetition){0, UNBOUNDED};
    if (take(b, '+'))
        return (Repetition){1, UNBOUNDED};
    if (take(b, '?'))
        return (Repetition){0, 1};
    if (!take(b, '{'))
        return (Repetition){1, 1};
    int least = parse_count(b), most = least;
    if (take(b, ','))
        most = *b->next == '}' ? UNBOUNDED : parse_count(b);
    if (!take(b, '}') || most == 0 || (most != UNBOUNDED && most < least))
        decline(b);
    return (Repetition){least, most};
}

/* piece = atom repetition. Each copy of the atom needs positions of its own, so is parsed anew. */
static Outline parse_piece(Builder *b)
{
    const char *atom_text = b->next;
    int anchors = b->carets + b->dollars;
    Outline atom = parse_atom(b), piece = nothing;
    Repetition times = parse_repetition(b);
    const char *rest = b->next;
    if (b->carets + b->dollars > anchors && times.most != 1)
        return decline(b);
    if (*atom_text == '(' && times.most != 1)
        b->automaton->prefers_earlier = false;
    int copies = times.most != UNBOUNDED ? times.most : times.least ? times.least : 1;
    for (int copy = 1; copy <= copies && !b->declined; copy++) {
        if (copy > 1) {
            b->next = atom_text;
            atom = parse_atom(b);
        }
        if (copy == copies && times.most == UNBOUNDED)
            connect(b, atom, atom);
        if (copy > times.least)
            atom.empty = EVERY_PLACE;
        piece = concatenate(b, piece, atom);
    }
    b->next = b->declined ? "" : rest;
    return piece;
}

/* branch = piece... An anchor in mid-pattern is declined: the C library lets it match at a newline.
 */
static Outline parse_branch(Builder *b)
{
    Outline branch = nothing;
    const char *start = b->next;
    int dollars = b->dollars;
    while (*b->next && *b->next != '|' && *b->next != ')') {
        bool is_first = b->next == start, follows_dollar = b->dollars > dollars;
        int carets = b->carets;
        branch = concatenate(b, branch, parse_piece(b));
        if (follows_dollar || (!is_first && b->carets > carets))
            return decline(b);
    }
    return branch;
}

/* alternatives = branch [ '|' alternatives ] */
static Outline parse_alternatives(Builder *b)
{
    Outline either = {0};
    do {
        if (either.empty)
            b->automaton->prefers_earlier = false;
        Outline branch = parse_branch(b);
        either.empty |= branch.empty;
        for (int at_edge = 0; at_edge < 2; at_edge++) {
            either.first[at_edge] |= branch.first[at_edge];
            either.last[at_edge] |= branch.last[at_edge];
        }
    } while (take(b, '|'));
    return either;
}

bool setl_automaton_build(Automaton *automaton, const char *pattern)
{
    memset(automaton, 0, sizeof *automaton);
    automaton->is_exact = automaton->prefers_earlier = true;
    Builder builder = {.automaton = automaton, .next = pattern};
    automaton->outline = parse_alternatives(&builder);
    return !builder.declined && !*builder.next;
}
