/* Other ways to write the same case. */
#include "cases.h"

static void other_spellings_give_the_same_case(void **state) {
    (void)state;
    const char *const texts[] = {
        "\xEF\xBB\xBF" MINIMAL,
        "# caf\xE9 \x85 \xC2\x85 \x01\n" MINIMAL "\x1A",
        "%YAML 1.1\n---\n" MINIMAL "...\n---\n",
        "\t# a note\n" MINIMAL "\t\n \t \n",
        "system: maxwell  \r\nenergy: cubic\t\r" GRID SCHEME TIME,
        "SYSTEM: Maxwell\nEnergy: CUBIC\nGrid: {Cells: [40, 36], Boundary: Periodic}\n"
        "Scheme: {Name: SIMM}\n" TIME,
        MODEL SCHEME TIME "grid: {cells: [4e1, 36.0], lower: -0, upper: ['1', \" 1 \"]}",
        MODEL SCHEME TIME "grid: {cells: [40,36]}",
        MODEL SCHEME TIME "grid: {cells: [040, 3.6*(0.1 + 0.2)/0.03]}",
        MODEL GRID SCHEME "time: {end: 2**0, dt: 1.d-2}",
        MODEL GRID SCHEME "time:\n  end: !!float +1\n  dt: >\n    1 /\n    100\n",
        MINIMAL "initial:\nexact: {}\nsources: []\noutput:\n  every:\n",
        MINIMAL "parameters: {A: 0.01}",
        ("{\"system\":\"maxwell\",\"energy\":\"cubic\",\n\t\"grid\":{\"cells\":[40,36]},\n"
         "\t\"scheme\":{\"name\":\"simm\"},\"time\":{\"end\":1,\"dt\":0.01}}"),
    };
    for (size_t i = 0; i < COUNT(texts); i++)
        assert_same_case((sample){.text = texts[i]}, (sample){.text = MINIMAL});
}

static void a_used_parameter_keeps_its_letter_case(void **state) {
    (void)state;
    shtc_case *c = accept_case((sample){.text = MINIMAL "parameters: {A: 5}\ninitial: {d3: A}"});
    assert_contains(c->text, "  a: 0.01\n  A: 5\n");
    assert_contains(c->text, "  D3: \"A\"\n");
    shtc_case_destroy(c);
}

static void append_unit(shtc_text *bytes, uint32_t unit, int width, bool big_endian) {
    for (int i = 0; i < width; i++) {
        const char byte = (char)(unit >> 8 * (big_endian ? width - 1 - i : i));
        shtc_text_append_bytes(bytes, &byte, 1);
    }
}

static void assert_wide_text_is_read(int width, bool big_endian, bool marked) {
    shtc_text bytes = {0};
    if (marked)
        append_unit(&bytes, 0xFEFF, width, big_endian);
    for (const char *at = MINIMAL "output:\r\n  directory: "; *at; at++)
        append_unit(&bytes, (unsigned char)*at, width, big_endian);
    append_unit(&bytes, 0xE9, width, big_endian);
    if (width == 2)
        append_unit(&bytes, 0xD835, width, big_endian);
    append_unit(&bytes, width == 2 ? 0xDC38 : 0x1D438, width, big_endian);
    const shtc_case_source source = {.path = "a", .bytes = bytes.data, .length = bytes.length};
    shtc_case *c = NULL;
    shtc_error error;
    assert_succeeds(shtc_case_create(&source, &c, &error), error);
    assert_string_equal(c->output.directory, "\xC3\xA9\xF0\x9D\x90\xB8");
    shtc_case_destroy(c);
    shtc_text_free(&bytes);
}

static void utf16_and_utf32_are_read(void **state) {
    (void)state;
    for (int form = 0; form < 8; form++)
        assert_wide_text_is_read(form & 1 ? 4 : 2, form & 2, form & 4);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(other_spellings_give_the_same_case),
                                       cmocka_unit_test(a_used_parameter_keeps_its_letter_case),
                                       cmocka_unit_test(utf16_and_utf32_are_read)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
