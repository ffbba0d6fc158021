#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

#define SIZE 128

static long neighbours(bool (*board)[SIZE], long row, long col) {
    long count = 0;
    for (long r = row - 1; r <= row + 1; r++) {
        for (long c = col - 1; c <= col + 1; c++) {
            if (r >= 0 && r < SIZE && c >= 0 && c < SIZE && board[r][c]) count++;
        }
    }
    if (board[row][col]) count--;
    return count;
}

int main(void) {
    long n;
    if (scanf("%ld", &n) != 1) return 1;
    bool (*board)[SIZE] = calloc(SIZE, SIZE), (*next)[SIZE] = calloc(SIZE, SIZE);
    long seed = 7, lives = 0;
    for (long i = 0; i < SIZE * SIZE; i++) {
        seed = (seed * 75 + 74) % 65537;
        board[i / SIZE][i % SIZE] = seed % 3 == 0;
    }
    for (long generation = 0; generation < n; generation++) {
        for (long row = 0; row < SIZE; row++) {
            for (long col = 0; col < SIZE; col++) {
                long around = neighbours(board, row, col);
                next[row][col] = around == 3 || (around == 2 && board[row][col]);
                if (next[row][col]) lives++;
            }
        }
        bool (*held)[SIZE] = board;
        board = next;
        next = held;
    }
    printf("%ld\n", lives);
}
