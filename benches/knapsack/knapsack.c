#include <stdio.h>
#include <stdlib.h>

static long best(const long *weight, const long *worth, long n, long room) {
    long *table = calloc(room + 1, sizeof *table);
    for (long item = 0; item < n; item++) {
        for (long left = room; left >= weight[item]; left--) {
            long with = table[left - weight[item]] + worth[item];
            table[left] = with > table[left] ? with : table[left];
        }
    }
    return table[room];
}

int main(void) {
    long n;
    if (scanf("%ld", &n) != 1) return 1;
    long *weight = calloc(n, sizeof *weight), *worth = calloc(n, sizeof *worth);
    for (long i = 0; i < n; i++) {
        weight[i] = 10 + i * 37 % 991;
        worth[i] = 5 + i * 53 % 887;
    }
    printf("%ld\n", best(weight, worth, n, 40000));
}
