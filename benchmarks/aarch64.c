/* Runs a kernel on a dumped block: reads it from stdin, and writes it back to stdout. See aarch64.py.
 * A dump is the number of cells, the cells, and then for each array its cell, its size in bytes and its bytes. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

int64_t solver_entry(int64_t *k);

static void *take(size_t bytes) {
    void *memory = malloc(bytes + 1);
    if (!memory || fread(memory, 1, bytes, stdin) != bytes) exit(2);
    return memory;
}

int main(void) {
    int64_t count = *(int64_t *)take(8), *k = take(8 * count), *sizes = calloc(count, 8), head[2];
    while (fread(head, 8, 2, stdin) == 2) {
        sizes[head[0]] = head[1];
        k[head[0]] = (int64_t)take(head[1]);
    }
    int64_t result = solver_entry(k);
    fwrite(&result, 8, 1, stdout);
    fwrite(k, 8, count, stdout);
    for (int64_t cell = 0; cell < count; cell++)
        if (sizes[cell]) fwrite((void *)k[cell], 1, sizes[cell], stdout);
    return 0;
}
