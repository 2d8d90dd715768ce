#include "sweep/compiler.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <spawn.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/auxv.h>
#include <sys/stat.h>
#include <sys/utsname.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/hash.h"

enum { MOST_WORDS = 64, LONGEST_COMMAND = 4096 };

const char *shtc_compiler_setting(const char *name) {
    const char *value = getenv(name);
    return value && value[strspn(value, " \t")] ? value : NULL;
}

static const char *choose_compiler(void) {
    const char *chosen = shtc_compiler_setting("SHTC_CC");
    if (!chosen)
        chosen = shtc_compiler_setting("CC");
    return chosen ? chosen : "cc";
}

static struct utsname this_system(void) {
    struct utsname names = {.machine = ""};
    (void)uname(&names);
    return names;
}

/* On ARM, the compiler's default leaves out SVE. */
static bool compiles_for_this_cpu(void) {
    return strcmp(this_system().machine, "aarch64") == 0;
}

static const char *const LEVELS[] = {NULL, "-mavx2", "-mavx512f"};

int shtc_compiler_widest_level(void) {
#if defined(__x86_64__) && !defined(SHTC_SINGLE_TARGET)
    return __builtin_cpu_supports("avx512f") ? 2 : __builtin_cpu_supports("avx2") ? 1 : 0;
#else
    return 0;
#endif
}

uint64_t shtc_compiler_target(int level) {
    const uint64_t hash =
        shtc_hash_string(SHTC_HASH_START + (uint64_t)level, this_system().machine);
    const unsigned long features[] = {getauxval(AT_HWCAP), getauxval(AT_HWCAP2)};
    return compiles_for_this_cpu() ? shtc_hash_bytes(hash, features, sizeof features) : hash;
}

static int split_words(char *text, char **words) {
    int count = 0;
    char *rest = NULL;
    for (char *word = strtok_r(text, " \t", &rest); word && count < MOST_WORDS;
         word = strtok_r(NULL, " \t", &rest))
        words[count++] = word;
    return count;
}

/* A path with spaces is one word; anything else may carry options, as "ccache gcc" does. */
static int split_command(char command[LONGEST_COMMAND], char **words) {
    (void)snprintf(command, LONGEST_COMMAND, "%s", choose_compiler());
    words[0] = command;
    return access(command, X_OK) == 0 ? 1 : split_words(command, words);
}

/* A link to ccache is passed over: it runs the next program of its name on the PATH. */
static bool is_program(const char *path, struct stat *about) {
    char target[PATH_MAX];
    return access(path, X_OK) == 0 && stat(path, about) == 0 && S_ISREG(about->st_mode) &&
           realpath(path, target) && strcmp(strrchr(target, '/'), "/ccache") != 0;
}

/* Where posix_spawnp would find it. */
static bool find_program(const char *word, struct stat *about) {
    const char *slash = strrchr(word, '/'), *name = slash ? slash + 1 : word;
    if (slash && is_program(word, about))
        return true;
    if (slash && access(word, X_OK) != 0)
        return false;
    for (const char *folder = getenv("PATH"); folder && *folder; folder += *folder == ':') {
        const int length = (int)strcspn(folder, ":");
        char path[PATH_MAX];
        (void)snprintf(path, sizeof path, "%.*s/%s", length ? length : 1, length ? folder : ".",
                       name);
        if (is_program(path, about))
            return true;
        folder += length;
    }
    return false;
}

/* Any word may be the compiler, after a launcher such as ccache. */
uint64_t shtc_compiler_identity(void) {
    char command[LONGEST_COMMAND], *words[MOST_WORDS];
    uint64_t hash = shtc_hash_string(SHTC_HASH_START, choose_compiler());
    for (int w = 0, count = split_command(command, words); w < count; w++) {
        struct stat about;
        if (!find_program(words[w], &about))
            continue;
        const int64_t version[] = {about.st_size, about.st_mtime};
        hash = shtc_hash_bytes(hash, version, sizeof version);
    }
    return hash;
}

/* Returns 0, or the errno. */
static int spawn(char *const *words, const char *log, pid_t *child) {
    posix_spawn_file_actions_t actions;
    int cause = posix_spawn_file_actions_init(&actions);
    if (cause)
        return cause;
    cause = posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    if (!cause)
        cause = posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, log,
                                                 O_WRONLY | O_CREAT | O_TRUNC, 0600);
    if (!cause)
        cause = posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO);
    if (!cause)
        cause = posix_spawnp(child, words[0], &actions, NULL, words, environ);
    (void)posix_spawn_file_actions_destroy(&actions);
    return cause;
}

static shtc_status report_failure(const char *compiler, const char *log, shtc_error *error) {
    char line[400] = "";
    FILE *file = fopen(log, "r");
    while (file && fgets(line, sizeof line, file) && !strstr(line, "error")) {
    }
    if (file)
        (void)fclose(file);
    line[strcspn(line, "\n")] = '\0';
    return shtc_fail(error, SHTC_FILE_ERROR,
                     "the C compiler '%s' failed%s%s; set SHTC_CC to gcc or clang", compiler,
                     *line ? ": " : "", line);
}

shtc_status shtc_compiler_run(const char *source, const char *object, const char *log, int level,
                              shtc_error *error) {
    const char *compiler = choose_compiler();
    char command[LONGEST_COMMAND], flags[] = SHTC_COMPILER_FLAGS, cpu[] = "-mcpu=native";
    char *words[2 * MOST_WORDS + 7] = {0};
    int count = split_command(command, words);
    count += split_words(flags, words + count);
    if (compiles_for_this_cpu() && !strstr(compiler, " -mcpu=") && !strstr(compiler, " -march="))
        words[count++] = cpu;
    if (level > 0)
        words[count++] = (char *)LEVELS[level];
    const char *const files[] = {source, "-o", object, "-lm"};
    memcpy(words + count, files, sizeof files);
    pid_t child = 0;
    const int cause = spawn(words, log, &child);
    if (cause)
        return shtc_fail(error, SHTC_FILE_ERROR,
                         "cannot run the C compiler '%s' (%s); set SHTC_CC to one", compiler,
                         strerror(cause));
    int outcome = 0;
    while (waitpid(child, &outcome, 0) < 0 && errno == EINTR) {
    }
    const int succeeded = WIFEXITED(outcome) && WEXITSTATUS(outcome) == 0;
    return succeeded && access(object, R_OK) == 0 ? SHTC_OK : report_failure(compiler, log, error);
}
