/* Checks of the arguments of the packages' routines. */
#include "runtime/packages/options.h"

#include "runtime/set/set.h"
#include "runtime/value/hooks.h"

Value setl_package_refuse(Value place, Value argument, Value complaint)
{
    setl_fault_operand((int)setl_small_value(place), argument, "%s", setl_string_to_c(complaint));
}

SETL_FAULTS static void refuse_surplus(const char *who, int place)
{
    setl_fault("%s takes at most %d arguments", who, place + 1);
}

Value setl_package_optional(Value who, Value place, Value rest)
{
    if (setl_tuple_length(rest) > 1)
        refuse_surplus(setl_string_to_c(who), (int)setl_small_value(place));
    return setl_retain(setl_tuple_item(rest, 0));
}

static bool spells(Value v, const char *text, size_t length)
{
    if (!setl_holds_string(v))
        return false;
    StringView view;
    setl_string_view(v, &view);
    return view.length == length && memcmp(view.bytes, text, length) == 0;
}

bool setl_string_is(Value v, const char *text)
{
    return spells(v, text, strlen(text));
}

static bool is_among(Value name, const char *names)
{
    for (;; names += strlen(", ")) {
        size_t length = strcspn(names, ",");
        if (spells(name, names, length))
            return true;
        names += length;
        if (!*names)
            return false;
    }
}

PackageOptions setl_options(const char *who, int place, Value rest, const char *names)
{
    if (setl_tuple_length(rest) > 1)
        refuse_surplus(who, place);
    Value map = setl_tuple_length(rest) ? setl_tuple_item(rest, 0) : SETL_EMPTY_SET;
    if (setl_test_smap(map) != SETL_TRUE)
        setl_fault_operand(place, map, "%s needs its options as a map from these names: %s", who,
                           names);
    for (size_t i = 0; i < setl_set_count(map); i++) {
        Value name = setl_map_entry(map, i).key;
        if (!is_among(name, names))
            setl_fault("%s has no option %s; it has %s", who, setl_brief(name), names);
    }
    return (PackageOptions){who, place, map};
}

Value setl_option(const PackageOptions *options, const char *name)
{
    Value key = setl_string_from_c(name), setting = setl_map_get(options->map, key);
    setl_release(key);
    return setting;
}

void setl_option_refuse(const PackageOptions *options, const char *name, const char *wanted)
{
    setl_fault("the option '%s' is %s, but %s needs %s", name,
               setl_brief(setl_option(options, name)), options->who, wanted);
}

bool setl_option_flag(const PackageOptions *options, const char *name, bool otherwise)
{
    Value setting = setl_option(options, name);
    if (setting != SETL_OM && setl_kind(setting) != KIND_BOOLEAN)
        setl_option_refuse(options, name, "true or false");
    return setting == SETL_OM ? otherwise : setting == SETL_TRUE;
}

int64_t setl_option_count(const PackageOptions *options, const char *name, int64_t most,
                          int64_t otherwise)
{
    Value setting = setl_option(options, name);
    if (setting == SETL_OM)
        return otherwise;
    if (!setl_is_small(setting) || setl_small_value(setting) < 0 ||
        setl_small_value(setting) > most)
        setl_fault("the option '%s' is %s, but %s needs an integer from 0 to %lld", name,
                   setl_brief(setting), options->who, (long long)most);
    return setl_small_value(setting);
}
