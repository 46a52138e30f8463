/* Switching locales at the crossings between C and SETL. */
#include "runtime/core/c_locale.h"

#include <locale.h>

bool setl_use_c_locale(bool is_wanted)
{
    static locale_t c_locale;
    static locale_t host_locale; /* set while ours is in use */
    bool was_used = host_locale != NULL;
    if (is_wanted && !was_used) {
        if (!c_locale)
            c_locale = newlocale(LC_ALL_MASK, "C", NULL);
        host_locale = uselocale(c_locale);
    } else if (!is_wanted && was_used) {
        uselocale(host_locale);
        host_locale = NULL;
    }
    return was_used;
}
