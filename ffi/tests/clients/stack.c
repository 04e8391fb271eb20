#include "stack.h"
#include "support.h"

#include <string.h>
#include <ucontext.h>

enum { PAINT = 0xA5 };

size_t stack_used_by(void (*work)(void)) {
    static unsigned char stack[1 << 21];
    static ucontext_t caller, callee;
    memset(stack, PAINT, sizeof stack);
    CHECK(getcontext(&callee) == 0);
    callee.uc_stack = (stack_t){.ss_sp = stack, .ss_size = sizeof stack};
    callee.uc_link = &caller;
    makecontext(&callee, work, 0);
    CHECK(swapcontext(&caller, &callee) == 0);
    size_t untouched = 0;
    while (stack[untouched] == PAINT) {
        untouched++;
    }
    return sizeof stack - untouched;
}
