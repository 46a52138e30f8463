/* Checks what setl.h promises, against the package in guest.setl. */
#include <assert.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "guest.h"

static bool reads(setl_value value, const char *expected)
{
    char *text = setl_to_text(value);
    bool is_same = text && strcmp(text, expected) == 0;
    if (!is_same)
        fprintf(stderr, "got %s\n", text ? text : setl_error());
    free(text);
    return is_same;
}

static bool fails(setl_outcome outcome, const char *words)
{
    return outcome == SETL_FAULT && strstr(setl_error(), words);
}

static void check_scalars(void)
{
    int64_t number;
    double real;
    bool truth;
    size_t length;
    assert(setl_to_integer(setl_make_integer(INT64_MIN), &number) == SETL_OK &&
           number == INT64_MIN);
    assert(fails(setl_to_integer(setl_parse("9223372036854775808"), &number), "64 bits"));
    assert(fails(setl_to_integer(setl_make_real(1), &number), "an integer is needed"));
    assert(setl_to_real(setl_make_real(1e300), &real) == SETL_OK && real == 1e300);
    assert(setl_to_real(setl_make_integer(3), &real) == SETL_OK && real == 3);
    assert(setl_to_boolean(setl_make_boolean(true), &truth) == SETL_OK && truth);
    char *bytes = setl_to_string(setl_make_string("with\0a zero", 11), &length);
    assert(length == 11 && memcmp(bytes, "with\0a zero", 12) == 0);
    free(bytes);
    assert(setl_type_of(setl_make_om()) == SETL_TYPE_OM);
}

static void check_collections(void)
{
    setl_value map = setl_parse("{[b 'a long string'] [a {1 1000}]}"), item;
    size_t count, cursor = 0;
    assert(setl_count(map, &count) == SETL_OK && count == 2);
    assert(setl_next(map, &cursor, &item) && reads(item, "[a {1 1000}]"));
    assert(setl_next(map, &cursor, &item) && setl_contains(map, item));
    assert(!setl_next(map, &cursor, &item));
    assert(setl_equals(setl_lookup(map, setl_parse("a")), setl_parse("{1000 1}")));
    assert(reads(setl_item(setl_parse("abc"), 2), "c"));
    assert(setl_item(map, 2) == SETL_NO_VALUE);

    setl_value broken = setl_parse("{1");
    char *message = strdup(setl_error());
    assert(broken == SETL_NO_VALUE && *message);
    assert(fails(guest_remember(setl_make_tuple(1, &broken), NULL), message));
    free(message);
}

static void check_parameters(void)
{
    setl_value a = setl_parse("[x]"), b = 0x10, result;
    assert(guest_exchange(&a, &b, setl_make_integer(1), NULL) == SETL_OK);
    assert(reads(a, "[x 1]") && reads(b, "[x]"));
    assert(fails(guest_exchange(&a, &b, setl_make_integer(0), &result), "guest.setl:27"));
    assert(reads(a, "[x 1]") && reads(b, "[x]") && result == SETL_NO_VALUE);

    assert(guest_total(setl_make_integer(1), setl_parse("[2 3]"), &result) == SETL_OK);
    assert(reads(result, "6"));
    assert(fails(guest_total(a, setl_make_om(), NULL), "must be a tuple"));

    setl_value routine;
    assert(guest_doubler(&routine) == SETL_OK);
    assert(setl_call_routine(routine, 1, &b, &result) == SETL_OK && reads(result, "[x x]"));
    assert(fails(setl_call_routine(routine, 0, NULL, NULL), "takes 1 argument"));
}

static void check_recovery(void)
{
    setl_value result;
    assert(guest_remember(setl_make_integer(5), NULL) == SETL_OK);
    assert(fails(guest_remember(setl_make_integer(0), NULL), "guest.setl:18"));
    for (int i = 0; i < 2; i++)
        assert(
            fails(guest_forever(setl_make_om(), NULL), "guest.setl:43:12: error: the recursion"));
    assert(guest_leave(NULL) == SETL_STOPPED && strstr(setl_error(), "status 7"));
    assert(guest_child_status(&result) == SETL_OK && reads(result, "5"));
    assert(guest_recall(&result) == SETL_OK && reads(result, "[5 2 0]"));
    assert(guest_depth(setl_make_integer(50000), &result) == SETL_OK && reads(result, "50000"));
}

/* The value is only in memory from malloc, and disguised. */
static void check_collection(void)
{
    volatile setl_value *hidden = malloc(sizeof *hidden);
    *hidden = ~setl_parse("['kept from the collector' 1.5e200]");
    setl_drop(setl_keep(~*hidden));
    assert(guest_churn(setl_make_integer(2000000), NULL) == SETL_OK);
    assert(reads(~*hidden, "['kept from the collector' 1.5e+200]"));
}

static void *check_other_thread(void *unused)
{
    assert(fails(guest_recall(NULL), "thread"));
    return unused;
}

static void in_new_thread(void *(*body)(void *))
{
    pthread_t thread;
    assert(pthread_create(&thread, NULL, body, NULL) == 0 && pthread_join(thread, NULL) == 0);
}

static void *check_all(void *unused)
{
    check_scalars();
    check_collections();
    check_parameters();
    check_recovery();
    check_collection();
    in_new_thread(check_other_thread);
    puts("all checked");
    return unused;
}

int main(int argc, char **argv)
{
    if (argc > 1 && strcmp(argv[1], "thread") == 0)
        in_new_thread(check_all);
    else
        check_all(NULL);
    return 0;
}
