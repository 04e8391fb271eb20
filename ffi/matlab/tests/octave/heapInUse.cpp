// bytes = heapInUse() is all that malloc has given out: to Octave, the gateway and the library.
// heapInUse(n) first leaks n bytes, to show that a leak is seen.

#include <cstdlib>
#include <malloc.h>

#include "mex.h"

void mexFunction(int /*nlhs*/, mxArray *plhs[], int nrhs, const mxArray *prhs[]) {
    if (nrhs > 0) {
        void *volatile lost = std::malloc(static_cast<size_t>(mxGetScalar(prhs[0])));
        static_cast<void>(lost);
    }
    const struct mallinfo2 heap = mallinfo2();
    plhs[0] = mxCreateDoubleScalar(static_cast<double>(heap.uordblks + heap.hblkhd));
}
