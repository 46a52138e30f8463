/* A run hides the compiler's warnings, but one of them often explains a fault. Those are added to
 * the report that are about a word of the faulting operation, or of a call that led there. If there
 * are none and the fault is about om, which may have come from anywhere, those that speak of om
 * are. */
#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "runtime/core/report.h"

enum { MOST_WARNINGS = 3, CALLS_CONSIDERED = 12 };

typedef struct {
    const char *bytes;
    size_t length;
} Text;

static bool is_in_word(char c)
{
    return isalnum((unsigned char)c) || c == '_';
}

static Text text_of(const char *string)
{
    return (Text){string, strlen(string)};
}

static Text text_at(Place place)
{
    SetlExtent whole = place.site->whole;
    return (Text){setl_place_source(place)->text + whole.begin, whole.end - whole.begin};
}

static bool mentions(Text text, Text word)
{
    for (size_t at = 0; word.length && at + word.length <= text.length; at++) {
        const char *after = text.bytes + at + word.length;
        if (strncasecmp(text.bytes + at, word.bytes, word.length) == 0 &&
            (!at || !is_in_word(text.bytes[at - 1])) &&
            (after == text.bytes + text.length || !is_in_word(*after)))
            return true;
    }
    return false;
}

/* The name in "did you mean 'total'?" is as much its subject as the slip is. */
static Text suggested_by(const char *warning)
{
    static const char opening[] = "did you mean '";
    const char *name = strstr(warning, opening);
    name = name ? name + strlen(opening) : "";
    return (Text){name, strcspn(name, "'")};
}

static bool is_about_chain(Place warning, CallChain chain)
{
    Text suggested = suggested_by(setl_place_routine(warning));
    for (int i = 0; i < CALLS_CONSIDERED && chain.place.site; i++, setl_chain_step(&chain)) {
        Text text = text_at(chain.place);
        if (mentions(text, text_at(warning)) || mentions(text, suggested))
            return true;
    }
    return false;
}

/* A pattern that cannot match gives om too. */
static bool may_explain_om(Place warning)
{
    static const char *const signs[] = {"om", "pattern", "key"};
    for (size_t i = 0; i < sizeof signs / sizeof *signs; i++)
        if (mentions(text_of(setl_place_routine(warning)), text_of(signs[i])))
            return true;
    return false;
}

/* With no chain, adds those that may explain om. False if there were none. */
static bool add_warnings(const SetlModule *module, const CallChain *chain, Text message)
{
    int count = 0;
    for (size_t i = 0; i < module->site_count && count < MOST_WARNINGS; i++) {
        Place warning = {module, &module->sites[i]};
        if (warning.site->kind != SITE_WARNING ||
            !(chain ? is_about_chain(warning, *chain) : may_explain_om(warning)))
            continue;
        count++;
        if (!mentions(message, text_of(setl_place_routine(warning))))
            setl_report_add_warning(warning);
    }
    return count;
}

void setl_report_related_warnings(CallChain chain, size_t message_length)
{
    Text message = {setl_report_message(), message_length};
    if (!add_warnings(chain.place.module, &chain, message) && mentions(message, text_of("om")))
        add_warnings(chain.place.module, NULL, message);
}
