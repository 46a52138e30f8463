/* Finds C functions, and calls them through libffi. That is itself loaded at the first need, so
 * other programs neither wait for it nor depend on it. */
#include "runtime/packages/foreign/binding.h"

#include <dlfcn.h>
#include <elf.h>
#include <errno.h>
#include <stdio.h>
#include <stdio_ext.h>
#include <unistd.h>

#include "runtime/core/c_locale.h"
#include "runtime/core/handler.h"
#include "runtime/core/hooks.h"
#include "runtime/core/memory.h"
#include "runtime/core/report.h"
#include "runtime/core/stack.h"
#include "runtime/core/unwind.h"
#include "runtime/library/arguments.h"
#include "runtime/library/stream/restricted.h"
#include "runtime/set/set.h"

static const char who[] = "c_function";

static struct {
    void *library;
    __typeof__(ffi_prep_cif) *prepare;
    __typeof__(ffi_prep_cif_var) *prepare_variadic;
    __typeof__(ffi_call) *call;
} ffi;

static struct {
    CScalar scalar;
    const char *symbol;
    ffi_type *type;
} types[] = {
#define ROW(class, bytes, name) {{class, bytes}, "ffi_type_" #name, NULL}
    ROW(C_VOID, 0, void),
    ROW(C_BOOLEAN, 1, uint8),
    ROW(C_SIGNED, 1, sint8),
    ROW(C_SIGNED, 2, sint16),
    ROW(C_SIGNED, 4, sint32),
    ROW(C_SIGNED, 8, sint64),
    ROW(C_UNSIGNED, 1, uint8),
    ROW(C_UNSIGNED, 2, uint16),
    ROW(C_UNSIGNED, 4, uint32),
    ROW(C_UNSIGNED, 8, uint64),
    ROW(C_REAL, 4, float),
    ROW(C_REAL, 8, double),
    ROW(C_REAL, sizeof(long double), longdouble),
    ROW(C_ADDRESS, 8, pointer),
#undef ROW
};
enum { TYPE_COUNT = sizeof types / sizeof *types };

static const Binding *running;
static Binding **bindings;
static Value numbers = SETL_EMPTY_SET; /* from [library, prototype] */

static void *ffi_symbol(void *library, const char *name)
{
    void *address = dlsym(library, name);
    if (!address)
        setl_fault("%s cannot use this libffi, which lacks %s", who, name);
    return address;
}

/* setlc refuses to link this statically, but a build of the user's own may. */
static void load_libffi(void)
{
    if (!dlsym(RTLD_DEFAULT, "dlopen"))
        setl_fault("%s cannot load libraries in a static executable", who);
    void *library = dlopen("libffi.so.8", RTLD_NOW);
    if (!library)
        setl_fault("%s needs libffi: %s", who, dlerror());
    ffi.prepare = ffi_symbol(library, "ffi_prep_cif");
    ffi.prepare_variadic = ffi_symbol(library, "ffi_prep_cif_var");
    ffi.call = ffi_symbol(library, "ffi_call");
    for (size_t i = 0; i < TYPE_COUNT; i++)
        types[i].type = ffi_symbol(library, types[i].symbol);
    ffi.library = library;
}

/* Whatever has no row of its own is a pointer, which has the last. */
static ffi_type *type_of(CScalar scalar, bool is_array)
{
    size_t row = is_array ? TYPE_COUNT - 1 : 0;
    while (row < TYPE_COUNT - 1 &&
           (types[row].scalar.class != scalar.class || types[row].scalar.bytes != scalar.bytes))
        row++;
    return types[row].type;
}

static bool is_data(void *address)
{
    Dl_info info;
    const Elf64_Sym *symbol = NULL;
    return !dladdr1(address, &info, (void **)&symbol, RTLD_DL_SYMENT) ||
           (symbol && ELF64_ST_TYPE(symbol->st_info) == STT_OBJECT);
}

static void *find_function(const char *path, const char *name)
{
    void *library = dlopen(*path ? path : NULL, RTLD_NOW);
    if (!library)
        setl_fault("cannot load the library '%s': %s%s", path, dlerror(),
                   strchr(path, '/') || strstr(path, ".so.")
                       ? ""
                       : "; name it in full, as in 'libm.so.6', or by a path with a '/'");
    const char *title = *path ? path : "this program";
    void *address = dlsym(library, name);
    if (!address)
        setl_fault("%s has no function '%s'", title, name);
    if (is_data(address))
        setl_fault("in %s, '%s' is a variable and not a function", title, name);
    return address;
}

/* The collector keeps all of it, by way of `bindings`. */
static Binding *new_binding(const char *path, const char *text)
{
    Binding *binding = setl_block_new(sizeof *binding + strlen(text) + 1);
    Prototype *prototype = &binding->prototype;
    setl_prototype_read(strcpy((char *)(binding + 1), text), 1, prototype);
    Value name = setl_string(prototype->name, (size_t)prototype->name_length);
    binding->name = setl_string_to_c(name);
    setl_release(name);
    if (!ffi.library)
        load_libffi();
    binding->code = (void (*)(void))find_function(path, binding->name);
    for (size_t i = 0; i < prototype->count; i++)
        binding->types[i] =
            type_of(prototype->parameters[i].scalar, prototype->parameters[i].is_array);
    if (ffi.prepare(&binding->interface, FFI_DEFAULT_ABI, (unsigned)prototype->count,
                    type_of(prototype->result, false), binding->types) != FFI_OK)
        setl_fault("libffi cannot call '%s'", text);
    return binding;
}

static Value add_binding(Binding *binding)
{
    size_t count = setl_set_count(numbers);
    if ((count & (count - 1)) == 0) {
        Binding **larger = setl_block_new((count ? 2 * count : 1) * sizeof *larger);
        bindings = count ? memcpy(larger, bindings, count * sizeof *larger) : larger;
    }
    bindings[count] = binding;
    return setl_small((int64_t)count);
}

Value setl_foreign_bind(Value library, Value prototype)
{
    setl_refuse_if_restricted(who, library);
    const char *path = setl_need_c_string(who, 0, library);
    const char *text = setl_need_c_string(who, 1, prototype);
    Value key = setl_pair(setl_retain(library), setl_retain(prototype));
    Value number = setl_map_get(numbers, key);
    if (number == SETL_OM) {
        number = add_binding(new_binding(path, text));
        numbers = setl_map_put(numbers, key, number);
    }
    setl_release(key);
    return number;
}

Binding *setl_binding(Value number)
{
    return bindings[setl_small_value(number)];
}

static void call(Binding *binding, size_t count, const CScalar *extra, void **arguments,
                 void *result)
{
    if (!binding->prototype.is_variadic) {
        ffi.call(&binding->interface, binding->code, result, arguments);
        return;
    }
    size_t fixed = binding->prototype.count;
    ffi_type *all[MOST_C_ARGUMENTS];
    for (size_t i = 0; i < count; i++)
        all[i] = i < fixed ? binding->types[i] : type_of(extra[i - fixed], false);
    ffi_cif interface;
    /* It refuses only types that C would have promoted, and `extra` has none. */
    ffi.prepare_variadic(&interface, FFI_DEFAULT_ABI, (unsigned)fixed, (unsigned)count,
                         binding->interface.rtype, all);
    ffi.call(&interface, binding->code, result, arguments);
}

/* C may have stopped halfway through anything, so the program cannot go on. */
static void end_by_crash(const ucontext_t *registers)
{
    setl_report_begin(setl_chain_interrupted(registers), WHOLE_OPERATION);
    setl_report_add("the C function %s used a bad address; check its prototype and arguments",
                    running->name);
    setl_report_finish();
    setl_fault_print();
    _exit(setl_finish(1));
}

/* As at any crossing, output is flushed so that it comes out in order. */
int setl_binding_call(Binding *binding, size_t count, const CScalar *extra, void **arguments,
                      void *result)
{
    setl_library_flush();
    bool had_c_locale = setl_use_c_locale(false);
    running = binding;
    setl_on_crash = end_by_crash;
    errno = 0;
    call(binding, count, extra, arguments, result);
    int error = errno;
    const volatile char *text = binding->prototype.result.class == C_TEXT ? *(char **)result : NULL;
    if (text)
        (void)*text; /* so that a bad one is reported too */
    setl_on_crash = NULL;
    setl_use_c_locale(had_c_locale);
    if (__fpending(stdout))
        (void)fflush(stdout);
    return error;
}
