// Handles and failures of the C library.
//
// A failed mx allocation, an error in a callback and Ctrl-C all leave the gateway as C++
// exceptions, so every handle has an owner with a destructor. Destructors make no mx call: the
// interpreter frees temporary arrays itself.
#pragma once

#include <memory>
#include <string>

#include "mex.h"
#include "spadec.h"

namespace gateway {

struct Failure {
    spadec_status status;
    std::string message;
    // The position in the cohort of the patient at fault, or -1.
    int64_t position;
    const mxArray *patientName;
};

inline void require(bool holds, const std::string &message) {
    if (!holds) {
        throw Failure{SPADEC_ERROR_INVALID_ARGUMENT, message, -1, nullptr};
    }
}

template <typename Function, typename... Arguments>
void call(Function function, Arguments... arguments) {
    spadec_error error;
    const spadec_status status = function(arguments..., &error);
    if (status != SPADEC_OK) {
        throw Failure{status, error.message, error.patient, nullptr};
    }
}

struct Free {
    void operator()(spadec_basis *handle) const { spadec_basis_free(handle); }
    void operator()(spadec_cohort *handle) const { spadec_cohort_free(handle); }
    void operator()(spadec_features *handle) const { spadec_features_free(handle); }
    void operator()(spadec_fit *handle) const { spadec_fit_free(handle); }
    void operator()(spadec_job *handle) const { spadec_job_free(handle); }
    void operator()(spadec_model *handle) const { spadec_model_free(handle); }
    void operator()(spadec_options *handle) const { spadec_options_free(handle); }
    void operator()(spadec_patient *handle) const { spadec_patient_free(handle); }
};

template <typename T> using Owned = std::unique_ptr<T, Free>;

template <typename T, typename Function, typename... Arguments>
Owned<T> make(Function function, Arguments... arguments) {
    T *handle = nullptr;
    call(function, arguments..., &handle);
    return Owned<T>(handle);
}

} // namespace gateway
