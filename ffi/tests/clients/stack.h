#ifndef STACK_H
#define STACK_H

#include <stddef.h>

/* Runs the work on a stack of its own, and says how many bytes of it were used. It needs no heap. */
size_t stack_used_by(void (*work)(void));

#endif
