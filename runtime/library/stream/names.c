/* Reads the names of addresses, timers and signals. */
#include "runtime/library/stream/names.h"

#include <signal.h>
#include <strings.h>

#include "runtime/library/arguments.h"

enum { PORT_MAX = 65535 };

/* 'host:port', or a port alone. */
static Value split_address(const char *text)
{
    const char *colon = strrchr(text, ':');
    if (!colon)
        return setl_pair(SETL_OM, setl_string_from_c(text));
    Value host = colon > text ? setl_string(text, (size_t)(colon - text)) : SETL_OM;
    return setl_pair(host, setl_string_from_c(colon + 1));
}

Value setl_address_name(const char *who, int index, Value address)
{
    if (setl_holds_string(address))
        return split_address(setl_need_c_string(who, index, address));
    TupleView parts;
    setl_need_tuple(who, index, address, &parts);
    Value host = parts.length > 0 ? parts.items[0] : SETL_OM;
    Value port = parts.length > 1 ? parts.items[1] : setl_small(0);
    bool is_number = setl_is_small(port) && (uint64_t)setl_small_value(port) <= PORT_MAX;
    if (parts.length > 2 || (host != SETL_OM && !setl_holds_string(host)) ||
        (!is_number && !setl_holds_string(port)))
        setl_fault_operand(index, address, "%s needs [host, port], with a port from 0 to %d", who,
                           PORT_MAX);
    return setl_pair(host == SETL_EMPTY_STRING ? SETL_OM : setl_retain(host),
                     is_number ? setl_str(port) : setl_retain(port));
}

bool setl_names_timer(Value tuple)
{
    TupleView parts;
    setl_tuple_view(tuple, &parts);
    return parts.length && setl_kind(parts.items[0]) == KIND_INTEGER;
}

static bool is_duration(Value v)
{
    return setl_is_small(v) && setl_small_value(v) >= 0;
}

Value setl_timer_name(const char *who, Value name)
{
    Value first = setl_holds_string(name) ? setl_val(name) : SETL_OM, period = first;
    if (setl_kind(name) == KIND_TUPLE) {
        TupleView parts;
        setl_tuple_view(name, &parts);
        if (parts.length == 1 || parts.length == 2) {
            first = parts.items[0];
            period = parts.items[parts.length - 1];
        }
    }
    if (!is_duration(first) || !is_duration(period))
        setl_fault_operand(0, name, "%s needs a timer's [first, period] in milliseconds", who);
    return setl_pair(first, setl_small_value(period) ? period : setl_small(1));
}

int setl_signal_named(const char *name)
{
    static const struct {
        const char *name;
        int signal;
    } synonyms[] = {{"CLD", SIGCHLD}, {"IO", SIGIO}, {"IOT", SIGABRT}};
    if (strncasecmp(name, "SIG", 3) == 0)
        name += 3;
    for (int signal = 1; signal <= SIGSYS; signal++)
        if (strcasecmp(name, sigabbrev_np(signal)) == 0)
            return signal;
    for (size_t i = 0; i < sizeof synonyms / sizeof *synonyms; i++)
        if (strcasecmp(name, synonyms[i].name) == 0)
            return synonyms[i].signal;
    return 0;
}
