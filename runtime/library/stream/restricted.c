/* Restricted mode, and the exceptions that --allow options make to it. */
#include "runtime/library/stream/restricted.h"

#include <stdlib.h>
#include <strings.h>
#include <sys/stat.h>

#include "runtime/library/arguments.h"
#include "runtime/library/draft.h"
#include "runtime/library/library.h"
#include "runtime/library/stream/names.h"
#include "runtime/operators/text.h"

/* One --allow-<what>=<subject> option. Options come before the collector starts. */
typedef struct Allowance {
    const struct Allowance *next;
    const char *what;
    ModeId mode; /* for opening */
    char subject[];
} Allowance;

static const struct {
    const char *what;
    bool takes_mode;
} options[] = {
    {"open", true}, {"fd-open", true}, {"mkstemp", false}, {"filter", false}, {"system", false},
};

static bool restricted;
static mode_t first_umask;
static const Allowance *allowances;

void setl_restrict(void)
{
    restricted = true;
    first_umask = umask(0);
    umask(first_umask);
}

static const char *add_allowance(const char *what, const char *subject, size_t length, ModeId mode)
{
    Allowance *allowance = calloc(1, sizeof *allowance + length + 1);
    if (!allowance)
        return "out of memory";
    *allowance = (Allowance){allowances, what, mode};
    memcpy(allowance->subject, subject, length);
    allowances = allowance;
    return NULL;
}

static const char *allow_opening(const char *what, const char *argument)
{
    const char *comma = strrchr(argument, ',');
    if (!comma)
        return "it needs a comma and then a mode of open, such as ,r";
    ModeId mode = setl_mode_named(comma + 1);
    if (mode == MODE_NONE)
        return "what follows its last comma is not a mode of open";
    size_t length = (size_t)(comma - argument);
    if (strcmp(what, "fd-open") == 0 && (!length || strspn(argument, "0123456789") != length))
        return "it needs the number of a file descriptor before the comma";
    return add_allowance(what, argument, length, mode);
}

const char *setl_allow(const char *what, const char *argument)
{
    for (size_t i = 0; i < sizeof options / sizeof *options; i++) {
        if (strcmp(what, options[i].what) != 0)
            continue;
        if (options[i].takes_mode)
            return allow_opening(options[i].what, argument);
        return add_allowance(options[i].what, argument, strlen(argument), MODE_NONE);
    }
    return "only open, fd-open, mkstemp, filter and system can be allowed";
}

bool setl_is_restricted(void)
{
    return restricted;
}

mode_t setl_restricted_umask(mode_t mask)
{
    return mask | first_umask;
}

void setl_refuse_if_restricted(const char *who, Value subject)
{
    if (restricted)
        setl_fault("%s of %s is not allowed in restricted mode", who, setl_brief(subject));
}

/* The subject as an option spells it: an address is host:port. */
static const char *option_spelling(Value subject)
{
    Draft draft;
    setl_draft_start(&draft);
    if (setl_kind(subject) == KIND_TUPLE) {
        TupleView parts;
        setl_tuple_view(subject, &parts);
        for (size_t i = 0; i < parts.length; i++) {
            if (i)
                setl_draft_add_byte(&draft, ':');
            if (parts.items[i] != SETL_OM)
                setl_draft_add_value(&draft, parts.items[i]);
        }
    } else {
        setl_draft_add_value(&draft, subject);
    }
    return setl_need_c_string("restricted mode", 0, setl_draft_finish(&draft));
}

static bool names_same_thing(const char *allowed, const char *asked, ModeId mode)
{
    switch (setl_modes[mode].medium) {
    case MEDIUM_INTERNET:
        return strcasecmp(allowed, asked) == 0;
    case MEDIUM_SIGNAL:
        return setl_signal_named(allowed) == setl_signal_named(asked);
    default:
        return strcmp(allowed, asked) == 0;
    }
}

static bool is_allowed(const char *what, Value subject, ModeId mode)
{
    const char *asked = option_spelling(subject);
    for (const Allowance *a = allowances; a; a = a->next)
        if (strcmp(a->what, what) == 0 && a->mode == mode &&
            names_same_thing(a->subject, asked, mode))
            return true;
    return false;
}

void setl_check_allowed(const char *who, Value subject)
{
    if (restricted && !is_allowed(who, subject, MODE_NONE))
        setl_fault("%s of %s is not allowed in restricted mode without --allow-%s", who,
                   setl_brief(subject), who);
}

void setl_check_open_allowed(Value name, ModeId mode)
{
    const char *what = setl_is_small(name) ? "fd-open" : "open";
    if (restricted && mode != MODE_TIMER && !is_allowed(what, name, mode))
        setl_fault("opening %s in mode %s is not allowed in restricted mode without --allow-%s",
                   setl_brief(name), setl_modes[mode].name, what);
}
