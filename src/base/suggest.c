#include "base/suggest.h"

#include <ctype.h>
#include <stdbool.h>
#include <string.h>

enum { LONGEST = 64 };

static bool same(char a, char b) {
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

static int least(int a, int b) {
    return a < b ? a : b;
}

static int edit_distance(const char *a, int m, const char *b, int n) {
    int cost[LONGEST + 1][LONGEST + 1] = {{0}};
    for (int i = 0; i <= m; i++)
        for (int j = 0; j <= n; j++) {
            int edits = i + j;
            if (i > 0 && j > 0)
                edits = least(least(cost[i - 1][j], cost[i][j - 1]) + 1,
                              cost[i - 1][j - 1] + !same(a[i - 1], b[j - 1]));
            if (i > 1 && j > 1 && same(a[i - 1], b[j - 2]) && same(a[i - 2], b[j - 1]))
                edits = least(edits, cost[i - 2][j - 2] + 1);
            cost[i][j] = edits;
        }
    return cost[m][n];
}

void shtc_suggestion_offer(shtc_suggestion *suggestion, const char *name) {
    const int m = (int)strnlen(suggestion->word, LONGEST + 1), n = (int)strnlen(name, LONGEST + 1);
    if (m > LONGEST || n > LONGEST)
        return;
    const int distance = edit_distance(suggestion->word, m, name, n), longer = m > n ? m : n;
    const bool close = distance < longer && distance <= (longer + 2) / 3;
    if (close && (!suggestion->best || distance < suggestion->distance)) {
        suggestion->best = name;
        suggestion->distance = distance;
    }
}
