// What work on many patients gives, whether they are in memory or in files. See conclude.m.
#pragma once

#include "outputs.hpp"

namespace gateway {

struct Outcome {
    size_t patients = 0;
    size_t failed = 0;
    // Counted from 1: the position in the input of each patient that has results.
    std::vector<size_t> rows;
    std::vector<mxArray *> features, warnings, problems;
    mxArray *columns = nullptr;
    mxArray *fit = nullptr;
    // What ended the work, if it was no single patient.
    mxArray *failure = nullptr;

    mxArray *get() const {
        const auto orEmpty = [](mxArray *array) { return array != nullptr ? array : matrix(0, 0); };
        return Record()
            .add("patients", scalar(patients))
            .add("failed", scalar(failed))
            .add("rows", fromRows(rows.size(), 1, rows))
            .add("features", cells(features))
            .add("warnings", cells(warnings))
            .add("problems", cells(problems))
            .add("columns", orEmpty(columns))
            .add("fit", orEmpty(fit))
            .add("failure", orEmpty(failure))
            .get();
    }
};

} // namespace gateway
