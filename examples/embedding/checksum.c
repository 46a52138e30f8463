/* A package's routine, written in C.
 *
 *     setlc --emit=header checksum.setl -o checksum.h */
#include <stdlib.h>

#define CHECKSUM_IMPLEMENTATION
#include "checksum.h"

enum { MODULUS = 65521 };

setl_outcome checksum_adler32(setl_value text, setl_value *result)
{
    size_t length;
    char *bytes = setl_to_string(text, &length);
    if (!bytes)
        return SETL_FAULT;
    uint32_t low = 1, high = 0;
    for (size_t i = 0; i < length; i++) {
        low = (low + (unsigned char)bytes[i]) % MODULUS;
        high = (high + low) % MODULUS;
    }
    free(bytes);
    *result = setl_make_integer(high << 16 | low);
    return SETL_OK;
}
