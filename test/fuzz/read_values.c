/* A libFuzzer target for whatever reads values from text. Any text may be refused, but what is read
 * must survive being written and read again. */
#include <stdlib.h>

#include "runtime/builtins.h"
#include "runtime/core/handler.h"
#include "runtime/core/memory.h"
#include "runtime/value/string.h"

static void read_several(void *text)
{
    Value values[] = {SETL_OM, SETL_OM, SETL_OM};
    setl_reads(*(Value *)text, 3, values);
    for (size_t i = 0; i < 3; i++)
        setl_release(values[i]);
}

static void read_literal(void *text)
{
    setl_release(setl_unpretty(*(Value *)text));
}

static void check_round_trips(void *context)
{
    Value text = *(Value *)context;
    Value literal = setl_pretty(text), written = setl_str(text);
    Value copies[] = {setl_unpretty(literal), setl_unstr(written)};
    for (size_t i = 0; i < 2; i++) {
        if (setl_equal(copies[i], text) != SETL_TRUE)
            abort();
        setl_release(copies[i]);
    }
    setl_release(literal);
    setl_release(written);

    Value type = setl_denotype(text), number = setl_val(text);
    Value v = type == SETL_OM ? SETL_OM : setl_unstr(text);
    if (setl_equal(number, setl_test_numeric(v) == SETL_TRUE ? v : SETL_OM) != SETL_TRUE)
        abort();
    setl_release(type);
    setl_release(number);
    setl_release(v);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    setl_memory_start();
    Value text = setl_string((const char *)data, size);
    setl_try(read_several, &text);
    setl_try(read_literal, &text);
    if (setl_try(check_round_trips, &text) != OUTCOME_RETURNED)
        abort();
    setl_release(text);
    return 0;
}
