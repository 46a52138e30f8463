/* Reads the program from wherever the command line says that it is. */
#include "driver/setl/input.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "driver/common/compile.h"

static bool is_descriptor(const char *word)
{
    return word[0] == '-' && word[1] && !word[1 + strspn(word + 1, "0123456789")];
}

static uint32_t load_from_descriptor(Sources *sources, const char *word)
{
    long descriptor = strtol(word + 1, NULL, 10);
    return load_descriptor(sources, descriptor > INT_MAX ? -1 : (int)descriptor, word);
}

/* The word is a shell command by definition, so here alone a shell is wanted. */
static uint32_t load_from_command(Sources *sources, const char *word)
{
    command_keep_child_status();
    FILE *output = popen(word + 1, "r");
    if (!output)
        command_fail("cannot run '%s': %s", word + 1, strerror(errno));
    uint32_t source = load_descriptor(sources, fileno(output), word);
    int status = pclose(output);
    if (status < 0)
        command_fail("cannot wait for '%s': %s", word + 1, strerror(errno));
    if (WIFSIGNALED(status))
        command_fail("'%s' was ended by signal %d", word + 1, WTERMSIG(status));
    if (status > 0)
        command_fail("'%s' failed with status %d", word + 1, WEXITSTATUS(status));
    return source;
}

static bool ends_like_a_source_file(const char *word)
{
    const char *suffix = strrchr(word, '.');
    return suffix && (strcasecmp(suffix, ".setl") == 0 || strcasecmp(suffix, ".stl") == 0);
}

/* A mistyped file name must not be taken for a program with a syntax error. */
static bool is_program_text(const char *word)
{
    if (access(word, F_OK) == 0)
        return false;
    if (!*word || strchr(word, '\n'))
        return true;
    return strpbrk(word, ";( ") && !ends_like_a_source_file(word);
}

Input load_input(Sources *sources, const char *word)
{
    if (strcmp(word, "-") == 0 || strcmp(word, "--") == 0)
        return (Input){load_source(sources, "-"), NULL};
    if (is_descriptor(word))
        return (Input){load_from_descriptor(sources, word), NULL};
    if (word[0] == '|')
        return (Input){load_from_command(sources, word), word};
    if (is_program_text(word))
        return (Input){source_add(sources, "command-line argument", word, strlen(word)), NULL};
    return (Input){load_source(sources, word), word};
}
