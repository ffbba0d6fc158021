#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct {
    long row, col;
} Place;

static long flood(const bool *wall, long size, long start) {
    long *steps = malloc(size * size * sizeof *steps), length = 0, total = 0;
    Place *queue = malloc(size * size * sizeof *queue), moves[] = {{0, 1}, {1, 0}, {0, -1}, {-1, 0}};
    for (long cell = 0; cell < size * size; cell++) steps[cell] = -1;
    steps[start * size] = 0;
    queue[length++] = (Place){start, 0};
    for (long next = 0; next < length; next++) {
        Place at = queue[next];
        long here = steps[at.row * size + at.col];
        total += here;
        for (long move = 0; move < 4; move++) {
            long r = at.row + moves[move].row, c = at.col + moves[move].col, cell = r * size + c;
            if (0 <= r && r < size && 0 <= c && c < size && !wall[cell] && steps[cell] < 0) {
                steps[cell] = here + 1;
                queue[length++] = (Place){r, c};
            }
        }
    }
    free(steps);
    free(queue);
    return total;
}

int main(void) {
    long n;
    if (scanf("%ld", &n) != 1) return 1;
    bool *wall = malloc(700 * 700);
    long seed = 3, sum = 0;
    for (long cell = 0; cell < 700 * 700; cell++) {
        seed = seed * 16807 % 2147483647;
        wall[cell] = seed % 5 == 0 && cell % 700 > 0;
    }
    for (long start = 0; start < n; start++) sum += flood(wall, 700, start);
    printf("%ld\n", sum);
}
