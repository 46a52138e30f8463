/* `save` and `load`, and what both directions need. */
#include <sys/random.h>
#include <time.h>
#include <unistd.h>

#include "runtime/packages/feed.h"
#include "runtime/packages/storage/format.h"
#include "runtime/packages/target.h"

enum { CRC_STRIDE = 16 };

/* Row k has the remainder of each byte followed by k zeros. */
static uint32_t remainders[CRC_STRIDE][256];

static void fill_remainders(void)
{
    for (uint32_t byte = 0; byte < 256; byte++) {
        uint32_t crc = byte;
        for (int row = 0; row < CRC_STRIDE; row++) {
            for (int bit = 0; bit < 8; bit++)
                crc = crc >> 1 ^ (crc & 1 ? UINT32_C(0xedb88320) : 0);
            remainders[row][byte] = crc;
        }
    }
}

uint32_t setl_crc32(const char *bytes, size_t length)
{
    if (!remainders[0][1])
        fill_remainders();
    uint32_t crc = UINT32_MAX;
    for (; length >= CRC_STRIDE; length -= CRC_STRIDE, bytes += CRC_STRIDE) {
        uint64_t front = load_little(bytes, 8) ^ crc, back = load_little(bytes + 8, 8);
        crc = 0;
#pragma GCC unroll 8
        for (int i = 0; i < 8; i++)
            crc ^=
                remainders[15 - i][front >> 8 * i & 0xff] ^ remainders[7 - i][back >> 8 * i & 0xff];
    }
    while (length--)
        crc = crc >> 8 ^ remainders[0][(crc ^ (uint8_t)*bytes++) & 0xff];
    return ~crc;
}

uint64_t setl_storage_origin(void)
{
    static uint64_t origin;
    if (!origin && getentropy(&origin, sizeof origin))
        origin = (uint64_t)time(NULL) << 32 | (uint64_t)getpid();
    return origin |= 1;
}

Value setl_storage_save(Value target, Value v)
{
    Draft file;
    setl_draft_start(&file);
    setl_storage_encode(&file, v);
    setl_write_target("save", target, &file, true);
    return SETL_OM;
}

Value setl_storage_load(Value source)
{
    Feed feed;
    setl_feed_open(&feed, "load", source, NULL);
    while (!feed.is_final && feed_length(&feed.text) < HEADER_BYTES)
        setl_feed_fill(&feed);
    if (memcmp(feed.text.next, STORAGE_MAGIC, AT_VERSION) == 0)
        setl_feed_fill_all(&feed);
    const char *cause;
    Value v = setl_storage_decode(feed.text.next, feed_length(&feed.text), &cause);
    if (!v)
        setl_feed_fault(&feed, 0, "%s", cause);
    setl_feed_close(&feed);
    return v;
}
