/* A libFuzzer target for the readers of JSON, and for the templates of `format`. */
#include "test/fuzz/data.h"

static Value read_whole(Value path)
{
    return setl_read_json(path, no_options());
}

static Value read_lines(Value path)
{
    return all_rows(setl_json_lines_open(path, skipping_bad_rows()));
}

static Value copy(Value v)
{
    return setl_from_json(setl_to_json(v, no_options()));
}

static Value fill_template(Value template)
{
    Value values[] = {setl_real(-1234.5), setl_small(65), setl_string_from_c("caf\u00e9")};
    return setl_format(template, setl_tuple_of(3, values), setl_small(3));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    setl_memory_start();
    Value text = setl_string((const char *)data, size);
    check_reading(file_of(data, size), read_whole, copy);
    check_reading(file_of(data, size), read_lines, NULL);
    check_reading(text, setl_from_json, copy);
    check_reading(text, fill_template, NULL);
    setl_release(text);
    return 0;
}
