/* A double is scaled by a power of ten to 17 digits and a fraction, and rounded to the first of 15,
 * 16 and 17 digits that stays within half a unit of its last bit. The scaling is not exact, so a
 * decision that is too close to call is left to the C library. */
#include "base/decimal.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

__extension__ typedef unsigned __int128 wide;

enum {
    BINADES = 2048,
    FRACTION_BITS = 32,
    DOUBT = 4,   /* in units of the fraction's last bit */
    CHUNK = 128, /* numbers */
    ROOM = 32    /* for one number, and what is copied past its end */
};

static const uint64_t ten_to_17 = 100000000000000000, hidden_bit = UINT64_C(1) << 52;

/* The normal doubles of one binary exponent. They lie in one decade, or in two. */
typedef struct {
    wide last_bit[2];   /* over the 17th digit, in either decade; times 2^123, right to 110 bits */
    uint64_t threshold; /* the least mantissa of the upper decade */
    int decade;         /* the lower */
} binade;

static binade binades[BINADES];
static char four_digits[10000][4];

static binade binade_of(wide last_bit, int decade) {
    const wide unit = (last_bit >> 52) + 1, bound = (wide)ten_to_17 << 71;
    return (binade){{last_bit, last_bit / 10}, (uint64_t)(bound / unit) + 1, decade};
}

__attribute__((constructor)) static void fill_tables(void) {
    binades[1023] = binade_of((wide)(ten_to_17 / 10) << 71, 0);
    for (int e = 1023; e + 1 < BINADES; e++) {
        const bool passes = binades[e].threshold <= 2 * hidden_bit;
        binades[e + 1] = binade_of(binades[e].last_bit[passes] * 2, binades[e].decade + passes);
    }
    for (int e = 1023; e > 0; e--) {
        const wide half = binades[e].last_bit[0] / 2;
        const bool passes = half < (wide)(ten_to_17 / 10) << 71;
        binades[e - 1] = binade_of(passes ? half * 10 : half, binades[e].decade - passes);
    }
    for (int i = 0; i < 10000; i++)
        for (int place = 3, rest = i; place >= 0; place--, rest /= 10)
            four_digits[i][place] = (char)('0' + rest % 10);
}

/* A double in units of its 17th digit. */
typedef struct {
    uint64_t whole;
    int64_t fraction, half_bit; /* in FRACTION_BITS */
    int decade;
    bool is_awkward; /* not normal, or a long power of two, below which the doubles lie closer */
} scaled;

static inline uint64_t bits_of(double value) {
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

static inline scaled scale(double value) {
    const uint64_t bits = bits_of(value);
    const uint64_t exponent = bits >> 52 & (BINADES - 1);
    const uint64_t mantissa = (bits & (hidden_bit - 1)) | hidden_bit;
    const binade *own = &binades[exponent];
    const bool upper = mantissa >= own->threshold;
    const uint64_t high = (uint64_t)(own->last_bit[upper] >> 64),
                   low = (uint64_t)own->last_bit[upper];
    const wide product =
        (wide)(mantissa << 5) * high + (uint64_t)((wide)(mantissa << 5) * low >> 64);
    return (scaled){(uint64_t)(product >> 64), (int64_t)((uint64_t)product >> FRACTION_BITS),
                    (int64_t)(high >> (60 - FRACTION_BITS)), own->decade + upper,
                    (exponent - 1 >= BINADES - 2) |
                        ((mantissa == hidden_bit) & (imaxabs((int64_t)exponent - 1023) > 20))};
}

typedef struct {
    uint64_t digits; /* 17, padded with zeros; or 0 to leave the number to the C library */
    int precision, decade;
} decimal;

/* How far the nearest multiple of a unit lies above the whole part. */
typedef struct {
    int64_t change;
    bool reads_back, in_doubt;
} rounding;

/* `excess` is the whole part modulo `unit`. */
static inline rounding round_to(scaled x, int64_t excess, int64_t unit) {
    const int64_t beyond_half =
        (excess << FRACTION_BITS) + x.fraction - (unit << FRACTION_BITS) / 2;
    const int64_t slack = x.half_bit - ((unit << FRACTION_BITS) / 2 - imaxabs(beyond_half));
    const bool is_tie = (uint64_t)(beyond_half + DOUBT) < 2 * DOUBT;
    const bool is_marginal = (uint64_t)(slack + DOUBT) < 2 * DOUBT;
    return (rounding){(beyond_half > 0) * unit - excess, slack > 0, is_tie | is_marginal};
}

/* Which way it goes cannot be predicted, so it has no branches. */
static inline decimal shorten(scaled x) {
    const uint32_t last_two = (uint32_t)(x.whole % 100);
    const rounding to_15 = round_to(x, last_two, 100), to_16 = round_to(x, last_two % 10, 10);
    const rounding to_17 = round_to(x, 0, 1);
    int64_t change = to_17.change;
    change += to_16.reads_back * (to_16.change - change);
    change += to_15.reads_back * (to_15.change - change);
    const bool in_doubt = to_15.in_doubt | to_16.in_doubt | to_17.in_doubt;
    return (decimal){in_doubt ? 0 : x.whole + (uint64_t)change,
                     17 - to_16.reads_back - to_15.reads_back, x.decade};
}

static inline void spell_eight(uint32_t number, char *out) {
    memcpy(out, four_digits[number / 10000], 4);
    memcpy(out + 4, four_digits[number % 10000], 4);
}

/* Writes the first digit at `first`, and the others from `rest` on, less their trailing zeros. */
static inline char *spell(decimal number, char *first, char *rest) {
    const uint32_t high = (uint32_t)(number.digits / 100000000);
    *first = (char)('0' + high / 100000000);
    spell_eight(high % 100000000, rest);
    spell_eight((uint32_t)(number.digits % 100000000), rest + 8);
    char *end = rest + number.precision - 1;
    while (end[-1] == '0' && end > rest)
        end--;
    return end;
}

static inline char *spell_exponent(int decade, char *out) {
    const int size = decade < 0 ? -decade : decade, length = size < 100 ? 2 : 3;
    out[0] = 'e';
    out[1] = decade < 0 ? '-' : '+';
    memcpy(out + 2, four_digits[size * (length == 2 ? 100 : 10)], 4);
    return out + 2 + length;
}

/* As printf's %g has it. */
static inline char *lay_out(decimal number, char *out) {
    if (number.digits == ten_to_17)
        number = (decimal){ten_to_17 / 10, number.precision, number.decade + 1};
    if (number.decade < 0 && number.decade >= -4) {
        memset(out, '0', 8);
        out[1] = '.';
        return spell(number, out + 1 - number.decade, out + 2 - number.decade);
    }
    const bool has_exponent = number.decade < 0 || number.decade >= number.precision;
    char *end = spell(number, out, out + 2), *point = out + 1;
    for (int i = has_exponent ? 0 : number.decade; i > 0; i--, point++)
        point[0] = point[1];
    *point = '.';
    end = end > point + 1 ? end : point;
    return has_exponent ? spell_exponent(number.decade, end) : end;
}

typedef struct {
    char text[ROOM - 1]; /* with the comma before it */
    unsigned char length;
} word;

static void write_word(double value, decimal number, word *out) {
    char *at = out->text;
    *at++ = ',';
    *at = '-';
    at += (signbit(value) != 0) & !isnan(value);
    if (number.digits != 0) {
        at = lay_out(number, at);
    } else if (value == 0) {
        *at++ = '0';
    } else {
        char digits[ROOM];
        shtc_text text = {.data = digits, .capacity = sizeof digits}; /* which never has to grow */
        shtc_text_append_number(&text, fabs(value));
        at = mempcpy(at, digits, text.length);
    }
    out->length = (unsigned char)(at - out->text);
}

/* Three short loops, since a core overlaps the turns of each better than those of one long loop. */
static void write_words(const double *values, int count, word *words) {
    scaled wholes[CHUNK];
    decimal numbers[CHUNK];
    for (int i = 0; i < count; i++)
        wholes[i] = scale(values[i]);
    for (int i = 0; i < count; i++)
        numbers[i] = wholes[i].is_awkward ? (decimal){0} : shorten(wholes[i]);
    for (int i = 0; i < count; i++)
        write_word(values[i], numbers[i], &words[i]);
}

/* Rows repeat themselves: many components are zero, and a dual often equals its state. Lists the
 * values without most repeats, and returns how many are left. */
static int drop_repeats(const double *values, int count, double *distinct, unsigned char *places) {
    unsigned char latest[256] = {0}; /* by a hash of the value */
    int kept = 1;
    distinct[0] = values[0];
    for (int i = 0; i < count; i++) {
        const uint64_t bits = bits_of(values[i]), hash = bits * 0x9e3779b97f4a7c15 >> 56;
        if (bits_of(distinct[latest[hash]]) != bits) {
            latest[hash] = (unsigned char)kept;
            distinct[kept++] = values[i];
        }
        places[i] = latest[hash];
    }
    return kept;
}

static void append_chunk(shtc_text *text, const double *values, int count) {
    double distinct[CHUNK];
    unsigned char places[CHUNK];
    word words[CHUNK];
    write_words(distinct, drop_repeats(values, count, distinct, places), words);
    char room[CHUNK * ROOM], *at = room;
    for (int i = 0; i < count; at += words[places[i++]].length)
        memcpy(at, &words[places[i]], ROOM);
    shtc_text_append_bytes(text, room, (size_t)(at - room));
}

void shtc_decimal_append_list(shtc_text *text, const double *values, int count) {
    for (int first = 0; first < count; first += CHUNK)
        append_chunk(text, values + first, count - first < CHUNK ? count - first : CHUNK);
}
