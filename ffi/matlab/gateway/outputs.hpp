// Making arrays.
#pragma once

#include <vector>

#include "spelling.hpp"
#include "text.hpp"

namespace gateway {

inline mxArray *matrix(size_t rows, size_t columns) {
    return mxCreateDoubleMatrix(static_cast<mwSize>(rows), static_cast<mwSize>(columns), mxREAL);
}

inline double *doubles(const mxArray *array) { return static_cast<double *>(mxGetData(array)); }

template <typename Number> mxArray *scalar(Number value) {
    return mxCreateDoubleScalar(static_cast<double>(value));
}

// A matrix that `function` writes column after column.
template <typename Function, typename... Arguments>
mxArray *byColumns(size_t rows, size_t columns, Function function, Arguments... arguments) {
    mxArray *result = matrix(rows, columns);
    call(function, arguments..., doubles(result), rows * columns);
    return result;
}

template <typename Number>
mxArray *fromRows(size_t rows, size_t columns, const std::vector<Number> &values) {
    mxArray *result = matrix(rows, columns);
    double *data = doubles(result);
    for (size_t at = 0; at < rows * columns; ++at) {
        data[at / columns + at % columns * rows] = static_cast<double>(values[at]);
    }
    return result;
}

// A matrix that `function` writes row after row.
template <typename Number = double, typename Function, typename... Arguments>
mxArray *byRows(size_t rows, size_t columns, Function function, Arguments... arguments) {
    std::vector<Number> values(rows * columns);
    call(function, arguments..., values.data(), values.size());
    return fromRows(rows, columns, values);
}

// Text, because a double cannot hold 64 bits.
inline mxArray *hexadecimal(uint64_t hash) {
    std::string digits(16, '0');
    for (size_t at = digits.size(); at-- > 0; hash >>= 4U) {
        digits[at] = "0123456789abcdef"[hash & 15U];
    }
    return fromText(digits);
}

class Record {
public:
    Record &add(const std::string &name, mxArray *value) {
        mxSetFieldByNumber(array_, 0, mxAddField(array_, name.c_str()), value);
        return *this;
    }
    mxArray *get() const { return array_; }

private:
    mxArray *array_ = mxCreateStructMatrix(1, 1, 0, nullptr);
};

template <typename Item> mxArray *cells(size_t count, Item item) {
    mxArray *result = mxCreateCellMatrix(static_cast<mwSize>(count), 1);
    for (size_t index = 0; index < count; ++index) {
        mxSetCell(result, static_cast<mwIndex>(index), item(index));
    }
    return result;
}

inline mxArray *cells(const std::vector<mxArray *> &items) {
    return cells(items.size(), [&](size_t index) { return items[index]; });
}

// An error, a warning or a caution. `patient` is a name that the message does not yet have.
inline mxArray *notice(const char *name, const std::string &message,
                       const mxArray *patient = nullptr) {
    return Record()
        .add("identifier", fromText("spadec:" + camelCase(name)))
        .add("message", fromText(respelled(message)))
        .add("patient", patient != nullptr ? mxDuplicateArray(patient) : fromText(""))
        .get();
}

inline mxArray *notice(const Failure &failure) {
    return notice(spadec_status_name(failure.status), failure.message, failure.patientName);
}

} // namespace gateway
