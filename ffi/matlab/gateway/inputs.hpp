// Checked reading of arrays. Users can edit the structs that reach here, so nothing is assumed.
#pragma once

#include <cmath>
#include <cstdint>
#include <vector>

#include "library.hpp"

namespace gateway {

inline const mxArray *field(const mxArray *record, const char *name) {
    const bool isRecord = mxIsStruct(record) && mxGetNumberOfElements(record) == 1;
    const mxArray *value = isRecord ? mxGetField(record, 0, name) : nullptr;
    require(value != nullptr, std::string("the field '") + name + "' is missing");
    return value;
}

inline bool isDenseReal(const mxArray *array) { return !mxIsSparse(array) && !mxIsComplex(array); }

struct Numbers {
    const double *data;
    size_t rows, columns;

    size_t size() const { return rows * columns; }

    std::vector<double> rowAfterRow() const {
        std::vector<double> result(size());
        for (size_t at = 0; at < size(); ++at) {
            result[at] = data[at / columns + at % columns * rows];
        }
        return result;
    }
};

inline Numbers numbers(const mxArray *array, const std::string &what) {
    require(mxIsDouble(array) && isDenseReal(array) && mxGetNumberOfDimensions(array) == 2,
            what + " must be real numbers");
    return {static_cast<const double *>(mxGetData(array)), mxGetM(array), mxGetN(array)};
}

inline double number(const mxArray *array, const std::string &what) {
    const Numbers given = numbers(array, what);
    require(given.size() == 1, what + " must be one number");
    return given.data[0];
}

inline size_t whole(double value, const std::string &what, size_t least) {
    require(value >= static_cast<double>(least) && value == std::floor(value),
            what + " must be a whole number, at least " + std::to_string(least));
    require(value < static_cast<double>(SIZE_MAX), what + " is too large");
    return static_cast<size_t>(value);
}

// Coordinates as the library takes them, from a matrix with a point in each row.
struct Coordinates {
    size_t count, dimension;
    std::vector<double> values;
};

inline Coordinates coordinates(const mxArray *array) {
    const Numbers given = numbers(array, "the coordinates");
    require(given.columns >= 1 && given.columns <= 3,
            "the coordinates must have a row for each point, and 1 to 3 columns");
    return {given.rows, given.columns, given.rowAfterRow()};
}

inline Coordinates coordinates(const mxArray *array, size_t dimension) {
    require(mxGetN(array) == dimension,
            "the coordinates must have a row for each point, and " + std::to_string(dimension) +
                (dimension == 1 ? " column" : " columns"));
    return coordinates(array);
}

// A model used where its bytes lie.
class Model {
public:
    explicit Model(const mxArray *bytes) {
        require(mxIsUint8(bytes) && isDenseReal(bytes), "the model's bytes must be of class uint8");
        call(spadec_model_view, mxGetData(bytes), mxGetNumberOfElements(bytes), memory_,
             sizeof memory_, &handle_);
    }
    Model(const Model &) = delete;
    Model &operator=(const Model &) = delete;

    const spadec_model *get() const { return handle_; }
    size_t dimension() const { return spadec_model_dimension(handle_); }

private:
    unsigned char memory_[SPADEC_MODEL_VIEW_BYTES] = {};
    spadec_model *handle_ = nullptr;
};

} // namespace gateway
