/* What the program was started with: its arguments and environment variables. */
#include <errno.h>
#include <stdlib.h>

#include "runtime/library/arguments.h"
#include "runtime/library/error.h"
#include "runtime/library/library.h"
#include "runtime/library/system/clock.h"

static Value command_name = SETL_EMPTY_STRING;
static Value command_line;

void setl_library_start(int argc, char **argv)
{
    command_name = setl_string_from_c(argc ? argv[0] : program_invocation_name);
    command_line = setl_tuple_new((size_t)argc);
    for (int i = 1; i < argc; i++)
        command_line = setl_tuple_push(command_line, setl_string_from_c(argv[i]));
    setl_clock_restart();
}

Value setl_command_name(void)
{
    return setl_retain(command_name);
}

Value setl_command_line(void)
{
    return command_line ? setl_retain(command_line) : setl_tuple_new(0);
}

Value setl_getenv(Value name)
{
    const char *text = getenv(setl_need_c_string("getenv", 0, name));
    return text ? setl_string_from_c(text) : SETL_OM;
}

static const char *need_variable_name(const char *who, Value name)
{
    const char *text = setl_need_c_string(who, 0, name);
    if (!*text || strchr(text, '='))
        setl_fault_operand(0, name, "%s needs a name that is not empty and has no =", who);
    return text;
}

Value setl_setenv(Value name, Value text)
{
    const char *variable = need_variable_name("setenv", name);
    const char *setting = text == SETL_ABSENT ? "" : setl_need_c_string("setenv", 1, text);
    return setl_outcome(setenv(variable, setting, true));
}

Value setl_unsetenv(Value name)
{
    return setl_outcome(unsetenv(need_variable_name("unsetenv", name)));
}

Value setl_putenv(Value assignment)
{
    char *name = setl_need_c_string("putenv", 0, assignment), *equals = strchr(name, '=');
    if (!equals)
        return setl_outcome(unsetenv(name));
    *equals = 0;
    return setl_outcome(setenv(name, equals + 1, true));
}
