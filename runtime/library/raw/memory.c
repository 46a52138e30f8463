/* Memory outside the heap, by its address; and the stub for calling C as SETL2 did. */
#include <stdio.h>
#include <stdlib.h>

#include "runtime/library/arguments.h"

static void *need_address_or_null(const char *who, int index, Value address)
{
    return (void *)(uintptr_t)setl_need_count(who, index, address);
}

static void *need_address(const char *who, int index, Value address)
{
    return (void *)(uintptr_t)setl_need_between(who, index, address, 1, SMALL_MAX);
}

static Value resize(const char *who, void *old, size_t bytes)
{
    void *block = realloc(old, bytes ? bytes : 1);
    if (!block)
        setl_fault("out of memory: %s cannot get %zu bytes", who, bytes);
    return setl_small((int64_t)(uintptr_t)block); /* NOLINT(clang-analyzer-unix.Malloc) */
}

Value setl_mem_alloc(Value size)
{
    return resize("mem_alloc", NULL, setl_need_count("mem_alloc", 0, size));
}

Value setl_mem_realloc(Value address, Value size)
{
    void *old = need_address_or_null("mem_realloc", 0, address);
    return resize("mem_realloc", old, setl_need_count("mem_realloc", 1, size));
}

Value setl_mem_free(Value address)
{
    free(need_address_or_null("mem_free", 0, address));
    return SETL_OM;
}

Value setl_mem_copy(Value to, Value from, Value size)
{
    void *target = need_address("mem_copy", 0, to), *source = need_address("mem_copy", 1, from);
    memmove(target, source, setl_need_count("mem_copy", 2, size));
    return SETL_OM;
}

Value setl_mem_fetch_string(Value address, Value size)
{
    const char *bytes = need_address("mem_fetch_string", 0, address);
    return setl_string(bytes, setl_need_count("mem_fetch_string", 1, size));
}

Value setl_mem_fetch_c_string(Value address)
{
    return setl_string_from_c(need_address("mem_fetch_c_string", 0, address));
}

Value setl_mem_store_string(Value string, Value address)
{
    StringView text;
    setl_need_string("mem_store_string", 0, string, &text);
    memcpy(need_address("mem_store_string", 1, address), text.bytes, text.length);
    return SETL_OM;
}

Value setl_mem_store_c_string(Value string, Value address)
{
    StringView text;
    setl_need_string("mem_store_c_string", 0, string, &text);
    char *target = need_address("mem_store_c_string", 1, address);
    *(char *)mempcpy(target, text.bytes, strnlen(text.bytes, text.length)) = 0;
    return SETL_OM;
}

Value setl_callout(Value service, Value unused, Value arguments)
{
    int code = setl_need_int("callout", 0, service);
    if (unused != SETL_OM)
        setl_fault_operand(1, unused, "callout needs om here");
    setl_need_c_strings("callout", 2, arguments);
    fprintf(stderr, "callout: no C function serves code %d, so the result is om\n", code);
    return SETL_OM;
}
