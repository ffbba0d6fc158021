#include <stdio.h>
#include <stdlib.h>

int main(void) {
    long n;
    if (scanf("%ld", &n) != 1) return 1;
    long *a = calloc(n, sizeof *a), seed = 1, swaps = 0;
    for (long i = 0; i < n; i++) a[i] = seed = (seed * 75 + 74) % 65537;
    for (long i = 0; i < n - 1; i++) {
        for (long j = 0; j < n - i - 1; j++) {
            if (a[j] > a[j + 1]) {
                long held = a[j];
                a[j] = a[j + 1];
                a[j + 1] = held;
                swaps++;
            }
        }
    }
    printf("%ld %ld %ld\n", a[0], a[n - 1], swaps);
}
