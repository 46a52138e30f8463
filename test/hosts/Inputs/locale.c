/* A host that takes its locale from the environment, and shows that it still has it. */
#include <locale.h>
#include <stdio.h>

#include "guest.h"

int main(void)
{
    if (!setlocale(LC_ALL, "") || guest_reals(NULL) || guest_patterns(NULL))
        return 1;
    const char *text = setl_to_text(setl_parse("[2.5]"));
    printf("host %.1f %s\n", 1.5, text);
    return 0;
}
