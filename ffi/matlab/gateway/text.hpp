// Between the library's UTF-8 and character arrays, which hold UTF-8 in Octave and UTF-16 in MATLAB.
#pragma once

#include <algorithm>

#include "library.hpp"

namespace gateway {

constexpr bool charactersAreBytes = sizeof(mxChar) == 1;

// Calls native2unicode or unicode2native.
inline mxArray *converted(const mxArray *array, const char *function) {
    mxArray *arguments[] = {const_cast<mxArray *>(array), mxCreateString("UTF-8")};
    mxArray *result = nullptr;
    mexCallMATLAB(1, &result, 2, arguments, function);
    mxDestroyArray(arguments[1]);
    return result;
}

inline std::string text(const mxArray *array, const std::string &what) {
    require(array != nullptr && mxIsChar(array) && mxGetM(array) <= 1, what + " must be text");
    if (mxIsEmpty(array)) {
        return "";
    }
    const mxArray *bytes = charactersAreBytes ? array : converted(array, "unicode2native");
    std::string result(static_cast<const char *>(mxGetData(bytes)), mxGetNumberOfElements(bytes));
    require(result.find('\0') == std::string::npos, what + " must not hold the character 0");
    return result;
}

inline mxArray *fromText(const std::string &utf8) {
    const auto isAscii = [](char byte) { return static_cast<unsigned char>(byte) < 128; };
    if (charactersAreBytes || std::all_of(utf8.begin(), utf8.end(), isAscii)) {
        return mxCreateString(utf8.c_str());
    }
    mxArray *bytes =
        mxCreateNumericMatrix(1, static_cast<mwSize>(utf8.size()), mxUINT8_CLASS, mxREAL);
    utf8.copy(static_cast<char *>(mxGetData(bytes)), utf8.size());
    return converted(bytes, "native2unicode");
}

} // namespace gateway
