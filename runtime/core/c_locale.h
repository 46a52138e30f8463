/* SETL code prints, reads, matches and words its messages in the C locale, whatever the C code
 * around it has chosen. Only this thread's locale changes, and only while SETL code runs. */
#ifndef SETL_CORE_C_LOCALE_H
#define SETL_CORE_C_LOCALE_H

#include <stdbool.h>

/* Switches to the C locale, or back to the host's. Gives the state before, for switching back. */
bool setl_use_c_locale(bool is_wanted);

#endif
