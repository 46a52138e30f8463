/* The automaton must find just what the C library finds, and decline whatever that refuses. */
#include <regex.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "runtime/library/pattern/automaton.h"

enum { PATTERNS = 30000, TEXTS_EACH = 12, PIECES_MAX = 7, TEXT_MAX = 9 };

#define ANY_OF(array) ((array)[random() % (sizeof(array) / sizeof *(array))])

static void make_pattern(char *pattern)
{
    static const char pieces[] =
        " a a a b b - . \xe9 ^ $ * + ? | {2} {1,2} {2,} {0,1} {0} {,2} {2,1} { }"
        " ( ) () (a|b (ab) (a+) (.*) (a*b?) (a|ab) ((a)|b+) \\w \\W \\s \\S \\. \\< \\b \\"
        " [ ] [ab] [^a] [a-b] []a] [a-] [--a] [b-a] [a-b-] [a-b-c] [[:alpha:]] [^[:space:]b]"
        " [[:no:]] (|a) (b|) (a?) (a*|b) (b|a*) (ab|a) (a{0,2}) (^|a) (a|$) (^a) (b$)";
    *pattern = 0;
    for (long count = 1 + random() % PIECES_MAX; count; count--) {
        const char *piece = &ANY_OF(pieces);
        while (*piece != ' ')
            piece = &ANY_OF(pieces);
        piece++;
        strncat(pattern, piece, strcspn(piece, " "));
    }
}

static bool is_same(Extent actual, regmatch_t expected)
{
    return actual.begin == (size_t)expected.rm_so && actual.end == (size_t)expected.rm_eo;
}

static bool agrees(const Automaton *automaton, const regex_t *regex, const char *text)
{
    regmatch_t expected[1 + GROUPS_MAX];
    Extent match, groups[GROUPS_MAX];
    bool matches = regexec(regex, text, 1, expected, 0) == 0;
    bool found = setl_automaton_search(automaton, text, strlen(text), &match);
    if (!automaton->is_exact)
        return !matches || (found && match.begin <= (size_t)expected[0].rm_so);
    if (found != matches)
        return false;
    if (!matches || !is_same(match, expected[0]))
        return !matches;
    if (!setl_automaton_groups(automaton, text, strlen(text), match, groups))
        return true;
    if (regexec(regex, text, 1 + GROUPS_MAX, expected, 0) != 0)
        return false;
    for (size_t i = 0; i < GROUPS_MAX; i++) {
        regmatch_t group = expected[i + 1];
        bool are_empty = groups[i].begin == groups[i].end && group.rm_so == group.rm_eo;
        if (!are_empty && !is_same(groups[i], group))
            return false;
    }
    return true;
}

static int count_disagreements(const Automaton *automaton, const char *pattern)
{
    static const char characters[] = {'a', 'a', 'a', 'b', 'b', '-', ' ', '.', ']', '\xe9', '\n'};
    regex_t regex;
    if (regcomp(&regex, pattern, REG_EXTENDED) != 0) {
        if (automaton->is_exact)
            printf("accepts the invalid /%s/\n", pattern);
        return automaton->is_exact;
    }
    int count = 0;
    for (int i = 0; i < TEXTS_EACH; i++) {
        char text[TEXT_MAX + 1] = "";
        for (long length = random() % (TEXT_MAX + 1); length--;)
            text[length] = ANY_OF(characters);
        if (!agrees(automaton, &regex, text)) {
            printf("/%s/ differs on '%s'\n", pattern, text);
            count++;
        }
    }
    regfree(&regex);
    return count;
}

int main(int argc, char **argv)
{
    srandom(argc > 1 ? (unsigned)strtoul(argv[1], NULL, 10) : 1);
    int accepted = 0, disagreements = 0;
    for (int i = 0; i < PATTERNS; i++) {
        char pattern[PIECES_MAX * sizeof "[^[:space:]b]"];
        make_pattern(pattern);
        Automaton automaton;
        if (setl_automaton_build(&automaton, pattern)) {
            accepted++;
            disagreements += count_disagreements(&automaton, pattern);
        }
    }
    printf("%d patterns accepted, %d disagreements\n", accepted, disagreements);
    return disagreements || accepted < PATTERNS / 10;
}
