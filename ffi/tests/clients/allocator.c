#include "allocator.h"

#include <errno.h>
#include <stdint.h>

/* NOLINTBEGIN(bugprone-reserved-identifier) */
void *__libc_malloc(size_t bytes);
void *__libc_calloc(size_t count, size_t size);
void *__libc_realloc(void *memory, size_t bytes);
void *__libc_memalign(size_t alignment, size_t bytes);
/* NOLINTEND(bugprone-reserved-identifier) */

volatile size_t allocations = 0;
volatile size_t largest_allowed = SIZE_MAX;
volatile size_t last_allowed = SIZE_MAX;

static int grant(size_t bytes) {
    allocations++;
    return bytes <= largest_allowed && allocations <= last_allowed;
}

void *malloc(size_t bytes) {
    return grant(bytes) ? __libc_malloc(bytes) : NULL;
}

void *calloc(size_t count, size_t size) {
    return grant(count * size) ? __libc_calloc(count, size) : NULL;
}

void *realloc(void *memory, size_t bytes) {
    return grant(bytes) ? __libc_realloc(memory, bytes) : NULL;
}

int posix_memalign(void **memory, size_t alignment, size_t bytes) {
    *memory = grant(bytes) ? __libc_memalign(alignment, bytes) : NULL;
    return *memory ? 0 : ENOMEM;
}
