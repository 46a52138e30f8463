/* Format 1 of saved values, which every later release must read. docs/storage-format.md defines it.
 */
#ifndef SETL_STORAGE_FORMAT_H
#define SETL_STORAGE_FORMAT_H

#include <endian.h>

#include "runtime/library/draft.h"

#define STORAGE_MAGIC "\x89SETL\r\n\x1a"

enum { STORAGE_VERSION = 1, STORAGE_DEPTH_MAX = 1000000 };

/* Where the header's fields begin. The checksum covers all that follows it. */
enum { AT_VERSION = 8, AT_CHECKSUM = 12, AT_LENGTH = 16, AT_ORIGIN = 24, HEADER_BYTES = 32 };

/* The first byte of a value. */
typedef enum {
    SAVED_INTEGER = 0x00, /* plus its bytes, 0 to 8 */
    SAVED_OM = 0x10,
    SAVED_FALSE,
    SAVED_TRUE,
    SAVED_REAL,
    SAVED_POSITIVE,
    SAVED_NEGATIVE,
    SAVED_ATOM,
    SAVED_STRING,
    SAVED_EARLIER_STRING,
    SAVED_TUPLE,
    SAVED_SET,
    SAVED_MAP,
    SAVED_RELATION,
    SAVED_BITS,
    SAVED_KIND,
    SAVED_SHORT_STRING = 0x20, /* plus its bytes, 0 to 7 */
} SavedTag;

/* Fills an empty draft with the whole file for `v`. Faults if it holds a routine. */
void setl_storage_encode(Draft *file, Value v);

/* The bytes are followed by 8 more that may be read. Gives 0 and a cause if they are refused. */
Value setl_storage_decode(const char *file, size_t length, const char **cause);

/* The CRC-32 of zlib and PNG. */
uint32_t setl_crc32(const char *bytes, size_t length);

/* A number that tells this run's atoms from those of any other. */
uint64_t setl_storage_origin(void);

static inline uint64_t load_little(const char *at, size_t bytes)
{
    uint64_t word = 0;
    memcpy(&word, at, bytes);
    return le64toh(word);
}

static inline void store_little(char *at, uint64_t number, size_t bytes)
{
    number = htole64(number);
    memcpy(at, &number, bytes);
}

#endif
