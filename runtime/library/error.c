/* `last_error` and its kin. */
#include "runtime/library/error.h"

#include <errno.h>
#include <netdb.h>

#include "runtime/builtins.h"
#include "runtime/value/string.h"

static int last_code;
static bool was_seen;

void setl_note_error(int code)
{
    last_code = code == EAI_SYSTEM ? errno : code;
}

const char *setl_error_text(void)
{
    return last_code < 0 ? gai_strerror(last_code) : strerror(last_code);
}

bool setl_succeeded(int64_t result)
{
    if (result < 0)
        setl_note_error(errno);
    return result >= 0;
}

Value setl_outcome(int64_t result)
{
    setl_succeeded(result);
    return SETL_OM;
}

Value setl_number_or_om(int64_t result)
{
    return setl_succeeded(result) ? setl_small(result) : SETL_OM;
}

void setl_error_watch(void)
{
    was_seen = false;
}

bool setl_error_was_seen(void)
{
    return was_seen;
}

Value setl_last_errno(void)
{
    was_seen |= last_code != 0;
    return setl_small(last_code);
}

Value setl_last_error(void)
{
    was_seen |= last_code != 0;
    return setl_string_from_c(setl_error_text());
}

Value setl_no_error(void)
{
    return setl_string_from_c("Success");
}

Value setl_clear_error(void)
{
    last_code = 0;
    return SETL_OM;
}
