/* A libFuzzer target for `load`. Each input is also tried with its header put right, or hardly any
 * would pass the checksum. */
#include "runtime/packages/storage/format.h"
#include "test/fuzz/data.h"

static Value copy(Value v)
{
    Value path = file_of("", 0);
    setl_storage_save(path, v);
    return setl_storage_load(path);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    setl_memory_start();
    check_reading(file_of(data, size), setl_storage_load, NULL);
    if (size < HEADER_BYTES)
        return 0;
    char *file = memcpy(malloc(size), data, size);
    memcpy(file, STORAGE_MAGIC, AT_VERSION);
    store_little(file + AT_VERSION, STORAGE_VERSION, 4);
    store_little(file + AT_LENGTH, size, 8);
    store_little(file + AT_CHECKSUM, setl_crc32(file + AT_LENGTH, size - AT_LENGTH), 4);
    check_reading(file_of(file, size), setl_storage_load, copy);
    free(file);
    return 0;
}
