/* Reads the options that both commands take. */
#include "driver/common/options.h"

#include <errno.h>
#include <signal.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

const char compile_options_help[] =
    "  --dialect=NAME          standard or classic; detected by default\n"
    "  -I FOLDER               look there for included files and packages\n"
    "  -D NAME[=TEXT]          define a macro\n"
    "  -U NAME                 undefine a macro\n"
    "  --cpp, --nocpp          always, or never, run the preprocessor\n"
    "  --keyword-case=CASE     any, upper or lower\n"
    "  --identifier-case=CASE  any, upper, lower or mixed\n"
    "  -O0, -O2, -O3           optimise nothing, all within a budget, or all\n"
    "  -g                      describe the code to debuggers\n"
    "  -Wall, -w               show, or hide, warnings\n"
    "  --explain               say what the optimiser did, and what stopped it\n";

static const char *const dialect_names[] = {
    [DIALECT_DETECT] = "auto", [DIALECT_STANDARD] = "standard", [DIALECT_CLASSIC] = "classic"};

static const char *const case_names[] = {
    [CASE_ANY] = "any", [CASE_UPPER] = "upper", [CASE_LOWER] = "lower", [CASE_MIXED] = "mixed"};

void command_fail(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    fprintf(stderr, "%s: error: ", program_invocation_short_name);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
    exit(1);
}

void command_answer(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    bool is_written = vprintf(format, arguments) >= 0 && fclose(stdout) == 0;
    va_end(arguments);
    if (!is_written)
        command_fail("cannot write to standard output: %s", strerror(errno));
    exit(0);
}

void command_keep_child_status(void)
{
    signal(SIGCHLD, SIG_DFL);
}

bool take_flag(CommandLine *line, const char *name)
{
    if (!*line->words || strcmp(*line->words, name) != 0)
        return false;
    line->words++;
    return true;
}

const char *take_value(CommandLine *line, const char *name)
{
    if (take_flag(line, name)) {
        if (!*line->words)
            command_fail("%s needs a value", name);
        return *line->words++;
    }
    size_t length = strlen(name);
    if (!*line->words || strncmp(*line->words, name, length) != 0)
        return NULL;
    const char *value = *line->words + length;
    bool is_long = name[1] == '-';
    if (is_long && *value++ != '=')
        return NULL;
    line->words++;
    return value;
}

/* Takes an option whose value is one of `names`, and gives its index; -1 for another option. */
static int take_choice(CommandLine *line, const char *option, const char *const *names, int count)
{
    const char *value = take_value(line, option);
    if (!value)
        return -1;
    const char *choices = names[0];
    for (int i = 0; i < count; i++) {
        if (strcmp(value, names[i]) == 0)
            return i;
        if (i > 0)
            choices = arena_format(line->arena, "%s%s%s", choices, i + 1 < count ? ", " : " or ",
                                   names[i]);
    }
    command_fail("%s must be %s, not '%s'", option, choices, value);
}

static MacroOption macro_definition(Arena *arena, const char *definition)
{
    const char *equals = strchr(definition, '=');
    if (!equals)
        return (MacroOption){definition, "1"};
    return (MacroOption){arena_copy(arena, definition, equals - definition), equals + 1};
}

static bool take_preprocessor_option(CommandLine *line, FrontendOptions *options)
{
    const char *value;
    if ((value = take_value(line, "-I")))
        PUSH(line->arena, options->include_folders, value);
    else if ((value = take_value(line, "-D")))
        PUSH(line->arena, options->macros, macro_definition(line->arena, value));
    else if ((value = take_value(line, "-U")))
        PUSH(line->arena, options->macros, (MacroOption){value, NULL});
    else if (take_flag(line, "--cpp"))
        options->preprocessing = PREPROCESS_ALWAYS;
    else if (take_flag(line, "--nocpp"))
        options->preprocessing = PREPROCESS_NEVER;
    else
        return false;
    return true;
}

static bool take_language_option(CommandLine *line, FrontendOptions *options)
{
    int choice;
    if ((choice = take_choice(line, "--dialect", dialect_names, COUNT_OF(dialect_names))) >= 0)
        options->dialect = choice;
    else if ((choice = take_choice(line, "--keyword-case", case_names, CASE_MIXED)) >= 0)
        options->keyword_case = choice;
    else if ((choice = take_choice(line, "--identifier-case", case_names, CASE_MIXED + 1)) >= 0)
        options->identifier_case = choice;
    else
        return false;
    return true;
}

static bool take_optimisation_level(CommandLine *line, CodegenOptions *options)
{
    static const char *const levels[] = {"-O0", "-O", "-O1", "-O2", "-O3", "-Os"};
    for (size_t i = 0; i < COUNT_OF(levels); i++) {
        if (take_flag(line, levels[i])) {
            options->optimise = i > 0;
            options->has_budget = strcmp(levels[i], "-O3") != 0;
            return true;
        }
    }
    return false;
}

static bool is_set(const char *variable)
{
    const char *value = getenv(variable);
    return value && *value && strcmp(value, "0") != 0;
}

CompileOptions default_compile_options(void)
{
    enum { SHRINKING = 7 };
    const char *splits = getenv("SETL_SPLIT_EAGERLY");
    return (CompileOptions){.codegen = {.optimise = true,
                                        .has_budget = true,
                                        .has_no_plans = is_set("SETL_NO_PLANS"),
                                        .has_no_tasks = is_set("SETL_NO_TASKS"),
                                        .flattens_always = is_set("SETL_FLATTEN_ALWAYS"),
                                        .verify = is_set("SETL_VERIFY_IR"),
                                        .shows_progress = is_set("SETL_PROGRESS"),
                                        .splits_always = is_set("SETL_SPLIT_ALWAYS"),
                                        .shrinking = splits && *splits ? SHRINKING : 0}};
}

bool take_compile_option(CommandLine *line, CompileOptions *options)
{
    if (take_flag(line, "-g"))
        options->codegen.debug_info = true;
    else if (take_flag(line, "--explain"))
        options->codegen.explain = true;
    else if (take_flag(line, "-Wall"))
        options->warnings = true;
    else if (take_flag(line, "-w"))
        options->warnings = false;
    else
        return take_optimisation_level(line, &options->codegen) ||
               take_preprocessor_option(line, &options->frontend) ||
               take_language_option(line, &options->frontend);
    return true;
}
