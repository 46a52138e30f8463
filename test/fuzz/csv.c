/* A libFuzzer target for the readers of CSV. */
#include "test/fuzz/data.h"

static Value read_maps(Value path)
{
    return all_rows(setl_csv_open(path, skipping_bad_rows(), SETL_TRUE));
}

static Value read_tuples(Value path)
{
    return all_rows(setl_csv_open(path, skipping_bad_rows(), SETL_FALSE));
}

static Value copy_tuples(Value rows)
{
    Value path = file_of("", 0);
    setl_write_csv(path, rows, no_options());
    return all_rows(setl_csv_open(path, no_options(), SETL_FALSE));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    setl_memory_start();
    check_reading(file_of(data, size), read_maps, NULL);
    check_reading(file_of(data, size), read_tuples, copy_tuples);
    return 0;
}
