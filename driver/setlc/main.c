/* setlc, the compiler that works ahead of time. */
#include <stdlib.h>

#include "driver/setlc/dependencies.h"
#include "driver/setlc/files.h"
#include "driver/setlc/link.h"
#include "driver/setlc/translate.h"
#include "runtime/core/stack.h"

typedef struct {
    Options options;
    Words objects;    /* to link */
    Words files_read; /* for the linked file */
} Build;

/* One source that is linked with nothing else takes in the packages that it uses, as under `setl`.
 * Otherwise the inputs supply them, and may find each other's interfaces. */
static void choose_how_packages_are_found(Options *options)
{
    FrontendOptions *frontend = &options->compile.frontend;
    frontend->separate_packages = options->source_count > 1 || options->product == PRODUCT_OBJECT ||
                                  options->product == PRODUCT_ASSEMBLY ||
                                  options->product == PRODUCT_HEADER;
    frontend->as_package |= options->product == PRODUCT_HEADER;
    frontend->has_no_main = options->is_shared;
    FOR_EACH (input, options->inputs) {
        frontend->separate_packages |= input.kind == INPUT_FILE || input.kind == INPUT_LIBRARY;
        if (input.kind == INPUT_SETL && options->source_count > 1)
            PUSH(options->arena, frontend->include_folders,
                 path_folder(options->arena, input.text));
    }
}

static void keep_for_linking(Build *build, const char *path, const Translation *translation)
{
    Arena *arena = build->options.arena;
    const char *name = path_with_suffix(arena, path_name(path), ".o");
    PUSH(arena, build->objects,
         write_temporary(arena, name, translation->bytes, translation->size));
    FOR_EACH (file, translation->files_read)
        PUSH(arena, build->files_read, file);
}

static bool compile_source(Build *build, const char *path)
{
    const Options *options = &build->options;
    Translation translation;
    if (!translate(options, path, &translation))
        return false;
    FOR_EACH (file, translation.files_read)
        protect_input(options->arena, file);
    if (options->product == PRODUCT_LINKED) {
        keep_for_linking(build, path, &translation);
    } else if (options->product != PRODUCT_NOTHING) {
        const char *output = output_path(options, path);
        write_output(options->arena, output, translation.bytes, translation.size);
        if (options->dependencies.wanted)
            write_dependencies(options, output, translation.files_read);
    }
    return true;
}

static void run_build(void *context)
{
    Build *build = context;
    const Options *options = &build->options;
    bool succeeded = true;
    FOR_EACH (input, options->inputs)
        if (input.kind == INPUT_SETL)
            succeeded &= compile_source(build, input.text);
    if (!succeeded)
        exit(1);
    if (options->product == PRODUCT_LINKED) {
        link_program(options, build->objects);
        if (options->dependencies.wanted)
            write_dependencies(options, output_path(options, NULL), build->files_read);
    }
    commit_outputs();
}

int main(int argc, char **argv)
{
    Build build = {.options = read_options(arena_new(), argv + (argc > 0))};
    choose_how_packages_are_found(&build.options);
    setl_on_deep_stack(run_build, &build);
    return 0;
}
