/* Time, in milliseconds, and dates. */
#include "runtime/library/system/clock.h"

#include <stdio.h>
#include <sys/resource.h>

#include "runtime/library/arguments.h"
#include "runtime/library/clock.h"
#include "runtime/library/draft.h"

enum { PER_SECOND = 1000 };

static int64_t start;

void setl_clock_restart(void)
{
    start = setl_milliseconds(CLOCK_MONOTONIC);
}

Value setl_clock(void)
{
    return setl_small(setl_milliseconds(CLOCK_MONOTONIC) - start);
}

Value setl_tod(void)
{
    return setl_small(setl_milliseconds(CLOCK_REALTIME));
}

Value setl_time(void)
{
    struct rusage children;
    getrusage(RUSAGE_CHILDREN, &children);
    int64_t seconds = children.ru_utime.tv_sec + children.ru_stime.tv_sec;
    int64_t microseconds = children.ru_utime.tv_usec + children.ru_stime.tv_usec;
    return setl_small(setl_milliseconds(CLOCK_PROCESS_CPUTIME_ID) + seconds * PER_SECOND +
                      microseconds / 1000);
}

/* The format for strftime: %s is filled in, and a blank is added so that the result is never empty,
 * which would look like a lack of room. */
static const char *strftime_format(const char *format, unsigned milliseconds)
{
    char digits[sizeof "999"];
    snprintf(digits, sizeof digits, "%03u", milliseconds % PER_SECOND);
    Draft draft;
    setl_draft_start(&draft);
    setl_draft_add_byte(&draft, ' ');
    for (size_t length; *format; format += length) {
        length = format[0] == '%' && format[1] ? 2 : 1;
        if (length == 2 && format[1] == 's')
            setl_draft_add(&draft, digits, strlen(digits));
        else
            setl_draft_add(&draft, format, length);
    }
    return setl_string_to_c(setl_draft_finish(&draft));
}

static Value format_date(Value moment, const char *format)
{
    size_t milliseconds = setl_need_count("fdate", 0, moment);
    time_t seconds = (time_t)(milliseconds / PER_SECOND);
    struct tm local;
    tzset();
    localtime_r(&seconds, &local);
    format = strftime_format(format, milliseconds % PER_SECOND);
    Draft draft;
    setl_draft_start(&draft);
    size_t length;
    while ((length = strftime(draft.bytes, draft.capacity, format, &local)) == 0)
        setl_draft_grow(&draft, draft.capacity);
    draft.length = length;
    return setl_string_part(setl_draft_finish(&draft), 1, length - 1);
}

Value setl_fdate(Value moment, Value format)
{
    return format_date(moment, format == SETL_ABSENT ? "%a %b %e %H:%M:%S.%s %Z %Y"
                                                     : setl_need_c_string("fdate", 1, format));
}

Value setl_date(void)
{
    return format_date(setl_tod(), "%c");
}
