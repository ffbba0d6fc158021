#include <stdio.h>

int main(void) {
    int n, pairs = 0;
    if (scanf("%d", &n) != 1) return 1;
    for (int i = 1; i <= n; i++) {
        for (int j = 1; j <= n; j++) {
            int a = i, b = j;
            while (b != 0) {
                int rest = a % b;
                a = b;
                b = rest;
            }
            if (a == 1) pairs++;
        }
    }
    printf("%d\n", pairs);
}
