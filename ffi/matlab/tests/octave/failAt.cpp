// failAt(n) sets the count of failing_allocations.hpp in place: Octave's setenv leaks each value.

#include <cstdlib>
#include <string>

#include "mex.h"

void mexFunction(int /*nlhs*/, mxArray * /*plhs*/[], int /*nrhs*/, const mxArray *prhs[]) {
    const long count = static_cast<long>(mxGetScalar(prhs[0]));
    const std::string digits = std::to_string(100000 + count).substr(1);
    digits.copy(std::getenv("SPADEC_FAIL_AT"), digits.size());
}
