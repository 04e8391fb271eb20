// Included before the gateway in a test build. With SPADEC_FAIL_AT=n in the environment, the n-th
// array that the gateway makes from then on is refused as a real allocation would be.
#pragma once

#include <cstdint>
#include <cstdlib>
#include <string>

#include "mex.h"

inline void countAllocation() {
    const char *text = std::getenv("SPADEC_FAIL_AT");
    const long left = text != nullptr ? std::strtol(text, nullptr, 10) : 0;
    if (left > 0) {
        // Overwritten in place, because setenv keeps every value that it was ever given.
        const std::string next = std::to_string(100000 + left - 1).substr(1);
        next.copy(const_cast<char *>(text), next.size());
    }
    if (left == 1) {
        mxMalloc(SIZE_MAX / 4);
    }
}

#define mxCreateCellMatrix(...) (countAllocation(), mxCreateCellMatrix(__VA_ARGS__))
#define mxCreateDoubleMatrix(...) (countAllocation(), mxCreateDoubleMatrix(__VA_ARGS__))
#define mxCreateDoubleScalar(...) (countAllocation(), mxCreateDoubleScalar(__VA_ARGS__))
#define mxCreateLogicalArray(...) (countAllocation(), mxCreateLogicalArray(__VA_ARGS__))
#define mxCreateNumericArray(...) (countAllocation(), mxCreateNumericArray(__VA_ARGS__))
#define mxCreateLogicalScalar(...) (countAllocation(), mxCreateLogicalScalar(__VA_ARGS__))
#define mxCreateNumericMatrix(...) (countAllocation(), mxCreateNumericMatrix(__VA_ARGS__))
#define mxCreateString(...) (countAllocation(), mxCreateString(__VA_ARGS__))
#define mxCreateStructMatrix(...) (countAllocation(), mxCreateStructMatrix(__VA_ARGS__))
#define mxDuplicateArray(...) (countAllocation(), mxDuplicateArray(__VA_ARGS__))
