/* Compiling typed energies. Each test works in a scratch folder of its own. */
#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <glob.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/utsname.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/text.h"
#include "fixture.h"

#define CACHE "-a $cache; 'here'"
#define SMALL "v^2 + rho^2.5"

static char scratch[32];

/* Stand-ins for the system's calls, to pose as another machine or file system. */
static const char *posed_machine;
static bool without_hard_links;

int uname(struct utsname *name) {
    const int result = (int)syscall(SYS_uname, name);
    if (posed_machine)
        (void)snprintf(name->machine, sizeof name->machine, "%s", posed_machine);
    return result;
}

int link(const char *from, const char *to) {
    errno = EPERM;
    return without_hard_links ? -1 : linkat(AT_FDCWD, from, AT_FDCWD, to, 0);
}

static int enter_scratch(void **state) {
    (void)state;
    posed_machine = NULL;
    without_hard_links = false;
    (void)snprintf(scratch, sizeof scratch, "/tmp/shtc-cache-XXXXXX");
    return !mkdtemp(scratch) || chdir(scratch) || setenv("SHTC_CACHE_DIR", CACHE, 1) ||
           unsetenv("SHTC_CC");
}

static int remove_one(const char *path, const struct stat *about, int kind, struct FTW *walk) {
    (void)about, (void)kind, (void)walk;
    return remove(path);
}

static int leave_scratch(void **state) {
    (void)state;
    return chdir("/") || nftw(scratch, remove_one, 8, FTW_DEPTH | FTW_PHYS);
}

/* Also gives the first match, if `path` is not NULL. */
static int count_matches(const char *pattern, char *path) {
    glob_t found = {0};
    const int count = glob(pattern, 0, NULL, &found) == 0 ? (int)found.gl_pathc : 0;
    if (count && path)
        (void)snprintf(path, PATH_MAX, "%s", found.gl_pathv[0]);
    globfree(&found);
    return count;
}

/* Whether or not it compiles, the energy must work. A NULL `cause` expects success. */
static void assert_compiles(const char *system, const char *text, bool staggered, bool may_build,
                            const char *cause) {
    shtc_energy *energy = energy_of(system, text, staggered);
    shtc_energy *interpreted = energy_of(system, text, staggered);
    shtc_error why = {.message = "compiled"};
    const shtc_status status = shtc_energy_compile(energy, may_build, &why);
    if (cause ? status == SHTC_OK || !strstr(why.message, cause) : status != SHTC_OK)
        fail_msg("%s: %s", text, why.message);
    assert_int_equal(shtc_energy_origin(energy), cause ? SHTC_INTERPRETED : SHTC_COMPILED);
    assert_energies_agree(system, energy, interpreted, 1.5);
    shtc_energy_destroy(energy);
    shtc_energy_destroy(interpreted);
}

static void assert_small_compiles(bool may_build, const char *cause) {
    assert_compiles("acoustics", SMALL, false, may_build, cause);
}

static void check_compiled_copy(const shtc_named_energy *named, bool staggered) {
    if (strcmp(named->name, "linear") != 0 && strcmp(named->system, "maxwell-glm") != 0)
        assert_compiles(named->system, named->formula, staggered, true, NULL);
}

static void compiled_equals_interpreted(void **state) {
    (void)state;
    for_each_named(check_compiled_copy);
    assert_compiles("maxwell", BORN_INFELD, false, true, NULL);
    assert_compiles("acoustics",
                    "if(x > 1, 9*v^2 - -2*v1, log(-x)) + 9*rho^2 + tan(v2) + erf(v3) + 1e20*1e-20*"
                    "atan2(rho, y)*mod(z, 1)*sign(glass)*min(x, 3)*round(y) + sin(rho)*cos(rho)",
                    true, true, NULL);
}

static void a_filled_cache_needs_no_compiler(void **state) {
    (void)state;
    assert_small_compiles(false, "cannot read the compiled energy");
    assert_int_equal(count_matches("*", NULL), 0);
    assert_small_compiles(true, NULL);
    setenv("SHTC_CC", "./no-such-compiler", 1);
    assert_small_compiles(false, NULL);
    assert_small_compiles(true, NULL);
    assert_compiles("acoustics", "v^2 + rho^2.6", false, true, "cannot run the C compiler");
    assert_int_equal(count_matches(CACHE "/*", NULL), 1);
}

static void a_failing_compiler_is_reported(void **state) {
    (void)state;
    setenv("SHTC_CC", "cc --no-such-option", 1);
    assert_small_compiles(true, "error");
    setenv("SHTC_CC", "true", 1);
    assert_small_compiles(true, "the C compiler 'true' failed");
    assert_int_equal(count_matches(CACHE "/*", NULL), 0);
}

static void a_huge_energy_stays_interpreted(void **state) {
    (void)state;
    shtc_text text = {0};
    for (int i = 1; i <= 190; i++)
        shtc_text_append(&text, "1e-4*(log(cosh(B1*B2 + B3/%d)) + log(cosh(D^2/%d))) + ", i, i);
    shtc_text_append(&text, "B^2 + D^2");
    assert_compiles("maxwell", text.data, true, true, "too many to compile");
    shtc_text_free(&text);
}

static void a_named_energy_needs_no_cache(void **state) {
    (void)state;
    shtc_energy *energy = energy_of("maxwell", "kerr", true);
    shtc_error why;
    assert_succeeds(shtc_energy_compile(energy, true, &why), why);
    assert_int_equal(shtc_energy_origin(energy), SHTC_BUILT_IN);
    assert_int_equal(count_matches("*", NULL), 0);
    shtc_energy_destroy(energy);
}

static void the_cache_folder_follows_the_environment(void **state) {
    (void)state;
    setenv("SHTC_CACHE_DIR", "/dev/null/cache", 1);
    assert_small_compiles(true, "cannot write to the cache");
    setenv("SHTC_CACHE_DIR", "", 1);
    setenv("XDG_CACHE_HOME", "xdg", 1);
    assert_small_compiles(false, "xdg/shtc/energy-");
    unsetenv("XDG_CACHE_HOME");
    setenv("HOME", scratch, 1);
    assert_small_compiles(true, NULL);
    assert_int_equal(count_matches(".cache/shtc/energy-*.so", NULL), 1);
}

static void flip_bit(const char *path, long offset) {
    FILE *file = fopen(path, "r+b");
    assert_non_null(file);
    assert_int_equal(fseek(file, offset, SEEK_SET), 0);
    const int byte = fgetc(file);
    assert_int_equal(fseek(file, offset, SEEK_SET), 0);
    assert_int_not_equal(fputc(byte ^ 1, file), EOF);
    assert_int_equal(fclose(file), 0);
}

static void a_damaged_entry_is_rebuilt(void **state) {
    (void)state;
    char path[PATH_MAX];
    assert_small_compiles(true, NULL);
    assert_int_equal(count_matches(CACHE "/*", path), 1);
    for (int damage = 0; damage < 3; damage++) {
        if (damage == 2)
            flip_bit(path, 5000);
        else
            assert_int_equal(truncate(path, damage * 5000), 0);
        assert_small_compiles(false, "is damaged");
        assert_small_compiles(true, NULL);
    }
}

static void concurrent_jobs_share_one_entry(void **state) {
    (void)state;
    enum { JOBS = 4 };
    shtc_energy *energy = energy_of("acoustics", SMALL, false);
    for (int job = 0; job < JOBS; job++)
        if (fork() == 0)
            _exit(shtc_energy_compile(energy, true, &(shtc_error){0}));
    for (int job = 0; job < JOBS; job++) {
        int outcome = -1;
        assert_true(wait(&outcome) > 0);
        assert_int_equal(outcome, 0);
    }
    assert_int_equal(count_matches(CACHE "/*", NULL), 1);
    assert_small_compiles(false, NULL);
    shtc_energy_destroy(energy);
}

static void use_compiler(const char *script) {
    FILE *file = fopen("compiler", "w");
    assert_non_null(file);
    assert_true(fprintf(file, "#!/bin/sh\n%s\n", script) > 0);
    assert_int_equal(fclose(file), 0);
    assert_int_equal(chmod("compiler", 0700), 0);
    setenv("SHTC_CC", "./compiler", 1);
}

static int count_names(const char *path) {
    struct stat about;
    assert_int_equal(stat(path, &about), 0);
    return (int)about.st_nlink;
}

/* On NFS, the nodes that have loaded a file die when it loses its last name. */
static void a_rivals_entry_is_not_replaced(void **state) {
    (void)state;
    char path[PATH_MAX];
    assert_small_compiles(true, NULL);
    assert_int_equal(count_matches(CACHE "/*", path), 1);
    assert_int_equal(rename(path, "rival"), 0);
    setenv("ENTRY", path, 1);
    use_compiler("ln -- rival \"$ENTRY\" && exec cc \"$@\"");
    assert_small_compiles(true, NULL);
    assert_int_equal(count_names("rival"), 2);
    assert_int_equal(count_matches(CACHE "/*", NULL), 1);
}

static void an_entry_for_other_nodes_keeps_a_name(void **state) {
    (void)state;
    char path[PATH_MAX];
    use_compiler("echo 'int absent(void); int f(void) { return absent(); }' >more.c\n"
                 "exec cc more.c \"$@\"");
    assert_small_compiles(true, "cannot load");
    assert_int_equal(count_matches(CACHE "/*", path), 1);
    assert_int_equal(link(path, "theirs"), 0);
    unsetenv("SHTC_CC");
    assert_small_compiles(true, NULL);
    assert_int_equal(count_names("theirs"), 2);
}

static void hard_links_are_not_needed(void **state) {
    (void)state;
    without_hard_links = true;
    assert_small_compiles(true, NULL);
    assert_int_equal(count_matches(CACHE "/*", NULL), 1);
}

static void arm_compiles_for_its_cpu_unless_told_another(void **state) {
    (void)state;
    use_compiler("for word; do case $word in -m*) printf '<%s>' $word; esac; done; echo .");
    posed_machine = "x86_64";
    assert_small_compiles(true, "failed: .;");
    posed_machine = "aarch64";
    assert_small_compiles(true, "failed: <-mcpu=native>.;");
    setenv("SHTC_CC", "./compiler -mcpu=a64fx", 1);
    assert_small_compiles(true, "failed: <-mcpu=a64fx>.;");
}

#define IN_SCRATCH(test) cmocka_unit_test_setup_teardown(test, enter_scratch, leave_scratch)

int main(void) {
    const struct CMUnitTest tests[] = {
        IN_SCRATCH(compiled_equals_interpreted),
        IN_SCRATCH(a_filled_cache_needs_no_compiler),
        IN_SCRATCH(a_failing_compiler_is_reported),
        IN_SCRATCH(a_huge_energy_stays_interpreted),
        IN_SCRATCH(a_named_energy_needs_no_cache),
        IN_SCRATCH(a_damaged_entry_is_rebuilt),
        IN_SCRATCH(concurrent_jobs_share_one_entry),
        IN_SCRATCH(a_rivals_entry_is_not_replaced),
        IN_SCRATCH(an_entry_for_other_nodes_keeps_a_name),
        IN_SCRATCH(hard_links_are_not_needed),
        IN_SCRATCH(arm_compiles_for_its_cpu_unless_told_another),
        IN_SCRATCH(the_cache_folder_follows_the_environment),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
