/* `check`, and the count at the end of a program that has used it. */
#include <stdio.h>
#include <unistd.h>

#include "runtime/core/call_chain.h"
#include "runtime/core/unwind.h"
#include "runtime/library/stream/stream.h"
#include "runtime/packages/exact_text.h"
#include "runtime/packages/feed.h"
#include "runtime/packages/utf8.h"
#include "runtime/set/set.h"
#include "runtime/value/compare.h"

enum { SHOWN_BYTES = 400, EXCERPT_BYTES = 40, DEEPEST_PLACE = 100 };

static struct {
    size_t made, failed;
    pid_t process; /* a forked child counts its own */
} checks;

static bool give_verdict(void)
{
    if (checks.process != getpid())
        return true;
    const char *plural = checks.made == 1 ? "" : "s";
    if (checks.failed)
        fprintf(stderr, "%zu of %zu check%s failed\n", checks.failed, checks.made, plural);
    else
        fprintf(stderr, "%zu check%s passed\n", checks.made, plural);
    return !checks.failed;
}

/* As `=`, but a NaN is what was expected if that is a NaN. */
static bool agree(Value a, Value b)
{
    return setl_equal(a, b) == SETL_TRUE || setl_same(a, b);
}

static void say(Draft *report, const char *text)
{
    setl_draft_add(report, text, strlen(text));
}

static void show(Draft *report, const char *before, Value v)
{
    say(report, before);
    setl_draft_add_literal(report, v, report->length + SHOWN_BYTES);
}

/* The first member of `set` that `other` lacks, or 0. */
static Value first_extra(Value set, Value other)
{
    for (size_t i = 0; i < setl_set_count(set); i++)
        if (!setl_set_has(other, setl_set_member(set, i)))
            return setl_set_member(set, i);
    return 0;
}

/* The first member that only one of two different sets has. */
static Value first_odd_member(Value a, Value b)
{
    Value left = first_extra(a, b), right = first_extra(b, a);
    return !right || (left && setl_order(left, right) < 0) ? left : right;
}

/* Moves to the first parts that differ, and gives their index or key; or 0 if they have no parts.
 */
static Value descend(Value *got, Value *expected)
{
    if (setl_kind(*got) == KIND_TUPLE && setl_kind(*expected) == KIND_TUPLE) {
        size_t at = 0, length = setl_tuple_length(*got) + setl_tuple_length(*expected);
        while (at < length && agree(setl_tuple_item(*got, at), setl_tuple_item(*expected, at)))
            at++;
        if (at == length)
            return 0;
        *got = setl_tuple_item(*got, at);
        *expected = setl_tuple_item(*expected, at);
        return setl_small((int64_t)at + 1);
    }
    if (setl_test_smap(*got) != SETL_TRUE || setl_test_smap(*expected) != SETL_TRUE)
        return 0;
    Value pair = first_odd_member(*got, *expected);
    if (!pair)
        return 0;
    Value key = setl_tuple_item(pair, 0);
    *got = setl_map_get(*got, key);
    *expected = setl_map_get(*expected, key);
    return key;
}

static Value excerpt(const StringView *text, size_t start)
{
    const char *at = text->bytes + start;
    return setl_string(
        at, (size_t)(setl_utf8_skip(at, text->bytes + text->length, EXCERPT_BYTES) - at));
}

static void narrow_strings(Draft *report, Value *got, Value *expected)
{
    StringView a, b;
    setl_string_view(*got, &a);
    setl_string_view(*expected, &b);
    size_t at = 0;
    while (at < a.length && at < b.length && a.bytes[at] == b.bytes[at])
        at++;
    while (at > 0 && at < a.length && (a.bytes[at] & 0xc0) == 0x80)
        at--;
    say(report, setl_worded("(%zu..)", at + 1));
    *got = excerpt(&a, at);
    *expected = excerpt(&b, at);
}

static void show_difference(Draft *report, Value got, Value expected)
{
    size_t start = report->length;
    say(report, "\n  first difference: got");
    size_t bare = report->length;
    Value key;
    for (int depth = 0; depth < DEEPEST_PLACE && (key = descend(&got, &expected)); depth++) {
        show(report, "(", key);
        say(report, ")");
    }
    bool are_sets = setl_kind(got) == KIND_SET && setl_kind(expected) == KIND_SET;
    Value member = are_sets ? first_odd_member(got, expected) : 0;
    if (setl_holds_string(got) && setl_holds_string(expected))
        narrow_strings(report, &got, &expected);
    if (member) {
        show(report, setl_set_has(got, member) ? " should not have " : " lacks ", member);
    } else if (report->length > bare) {
        show(report, " is ", got);
        show(report, ", not ", expected);
    } else {
        report->length = start;
    }
}

static void report_failure(Value name, Value got, Value expected)
{
    Draft report;
    setl_draft_start(&report);
    Place place = setl_chain_here().place;
    if (place.site)
        say(&report,
            setl_worded("%s:%ld: ", setl_place_source(place)->name,
                        setl_source_line(setl_place_source(place), place.site->whole.begin)));
    say(&report, "check failed: ");
    setl_draft_add_value(&report, name);
    show(&report, "\n  got:      ", got);
    show(&report, "\n  expected: ", expected);
    show_difference(&report, got, expected);
    say(&report, "\n");
    setl_stream_auto_flush_all();
    fwrite(report.bytes, 1, report.length, stderr);
    setl_draft_discard(&report);
}

Value setl_testing_check(Value name, Value got, Value expected)
{
    if (checks.process != getpid())
        checks.made = checks.failed = 0;
    checks.process = getpid();
    setl_verdict = give_verdict;
    bool passes = agree(got, expected);
    checks.made++;
    checks.failed += !passes;
    if (!passes)
        report_failure(name, got, expected);
    return setl_boolean(passes);
}
