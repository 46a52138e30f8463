/* The functions that setl-gdb.py calls in the program being debugged. Only the runtime knows all
 * the ways in which a value may be held. */
#include "runtime/debug/debugger.h"

#include <fcntl.h>
#include <signal.h>
#include <unistd.h>

#include "runtime/arch/processor.h"
#include "runtime/builtins.h"
#include "runtime/core/handler.h"
#include "runtime/core/unwind.h"
#include "runtime/operators/text.h"
#include "runtime/value/string.h"

enum { RESULTS = 64, STATUS_BYTES = 512 };

const char *setl_debug_text(Value v)
{
    if (v == SETL_OM)
        return "om";
    Value text = setl_append_str(SETL_EMPTY_STRING, v);
    const char *bytes = setl_string_to_c(text);
    setl_release(text);
    return bytes;
}

/* gdb applies an operator only to what has an address. */
static const Value *kept(Value result)
{
    static Value results[RESULTS];
    static size_t count;
    Value *place = &results[count++ % RESULTS];
    if (*place)
        setl_release(*place);
    *place = result;
    return result ? place : NULL;
}

const Value *setl_debug_real(uint64_t bits)
{
    double number;
    memcpy(&number, &bits, sizeof number);
    return kept(setl_real(number));
}

const Value *setl_debug_string(const char *text)
{
    return kept(setl_string_from_c(text));
}

static Value size_of(Value v, Value unused)
{
    (void)unused;
    return setl_size(v);
}

static Value has(Value collection, Value member)
{
    return setl_in(member, collection);
}

/* In the order of OPERATIONS in setl-gdb.py. */
static const struct {
    Value (*function)(Value, Value);
    bool consumes;
} operations[] = {
    {setl_add, true},           {setl_subtract, true},   {setl_multiply, true},
    {setl_divide, false},       {setl_mod, true},        {setl_equal, false},
    {setl_not_equal, false},    {setl_less_than, false}, {setl_at_most, false},
    {setl_greater_than, false}, {setl_at_least, false},  {setl_apply, false},
    {setl_and, false},          {setl_or, false},        {has, false},
    {size_of, false},
};

static Value operate(size_t operation, Value *operands)
{
    for (size_t i = 0; i < 2 && operations[operation].consumes; i++)
        setl_retain(operands[i]);
    return operations[operation].function(operands[0], operands[1]);
}

const Value *setl_debug_operate(unsigned operation, Value left, Value right)
{
    return kept(setl_call_on_trial(operate, operation, (Value[]){left, right}));
}

void (*const setl_for_debuggers[])(void) = {
    (void (*)(void))setl_debug_text,
    (void (*)(void))setl_debug_real,
    (void (*)(void))setl_debug_string,
    (void (*)(void))setl_debug_operate,
};

static bool is_traced(void)
{
    char status[STATUS_BYTES] = "";
    int fd = open("/proc/self/status", O_RDONLY | O_CLOEXEC);
    if (fd < 0)
        return false;
    bool has_text = read(fd, status, sizeof status - 1) > 0;
    close(fd);
    return has_text && strstr(status, "TracerPid:") && !strstr(status, "TracerPid:\t0");
}

/* A tracer such as strace passes the signal on. */
static void go_on(int signal)
{
    (void)signal;
}

bool setl_debug_stop_at_fault(void)
{
    if (!is_traced())
        return false;
    setl_fault_print();
    (void)signal(SIGTRAP, go_on);
    SETL_BREAKPOINT();
    return true;
}
