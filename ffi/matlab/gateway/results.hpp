// Models, features and fits as structs.
#pragma once

#include "options.hpp"
#include "sheet.hpp"

namespace gateway {

using Namer = const char *(*)(int32_t);

template <typename Handle, typename Reader>
mxArray *notices(const Handle *handle, size_t count, Reader read, Namer name) {
    return cells(count, [&](size_t index) {
        int32_t code = 0;
        char buffer[SPADEC_TEXT_CAPACITY];
        call(read, handle, index, &code, buffer, sizeof buffer);
        return notice(name(code), buffer);
    });
}

// One field for each of the codes, from 0, that have a name.
template <typename Value> Record namedFields(Namer name, Value value) {
    Record record;
    for (int32_t code = 0; name(code) != nullptr; ++code) {
        record.add(camelCase(name(code)), value(code));
    }
    return record;
}

inline mxArray *describeDiagnostics(const spadec_features *features) {
    const auto read = [&](int32_t code) {
        double value = 0;
        call(spadec_features_diagnostic, features, code, &value);
        const bool isFlag = code == SPADEC_DIAGNOSTIC_UNFAMILIAR_SCALE;
        return isFlag ? mxCreateLogicalScalar(value != 0) : scalar(value);
    };
    return namedFields(spadec_diagnostic_name, read)
        .add("dataHash", hexadecimal(spadec_features_data_hash(features)))
        .add("modelHash", hexadecimal(spadec_features_model_hash(features)))
        .get();
}

inline mxArray *describeFeatures(const spadec_model *model, const spadec_features *features,
                                 mxArray *name) {
    const size_t count = spadec_features_component_count(features);
    const size_t errors = hasColumns(model, SPADEC_ROLE_STANDARD_ERROR) ? count : 0;
    return Record()
        .add("patient", name)
        .add("mean", scalar(spadec_features_mean(features)))
        .add("theta", byColumns(count, 1, spadec_features_theta, features))
        .add("standardError", byColumns(errors, 1, spadec_features_standard_errors, features))
        .add("covariance", byColumns(errors, errors, spadec_features_covariance, features))
        .add("scaleProfile",
             spadec_model_has_scale_profile(model) != 0
                 ? byColumns(SPADEC_SCALE_PROFILE_LEN, 1, spadec_features_scale_profile, features)
                 : matrix(0, 1))
        .add("diagnostics", describeDiagnostics(features))
        .add("cautions", notices(features, spadec_features_caution_count(features),
                                 spadec_features_caution, spadec_caution_name))
        .get();
}

// A setting that the model remembers, or an empty array where it has no meaning.
inline mxArray *remembered(const spadec_options *options, const char *name, bool applies) {
    const Setting setting = Setting::named(name);
    if (applies) {
        return setting.valueIn(options);
    }
    return setting.takesWords() ? fromText("") : matrix(0, 0);
}

inline mxArray *describeModel(const spadec_model *model) {
    const size_t count = spadec_model_component_count(model);
    const size_t dimension = spadec_model_dimension(model);
    Record record;
    record.add("basisSize", scalar(spadec_model_basis_size(model)))
        .add("components", scalar(count))
        .add("patients", scalar(spadec_model_patient_count(model)))
        .add("dimension", scalar(dimension))
        .add("noiseVariance", scalar(spadec_model_noise_variance(model)))
        .add("outsideWeight", scalar(spadec_model_outside_weight(model)))
        .add("eigenvalues", byColumns(count, 1, spadec_model_eigenvalues, model))
        .add("sites", byRows(spadec_model_site_count(model), dimension, spadec_model_sites, model));
    const auto options = make<spadec_options>(spadec_model_options, model);
    const bool hasLattice = spadec_model_has_grid(model) != 0;
    const bool hasWindow = !hasLattice && spadec_model_takes_images(model) != 0;
    record.add("spacing", remembered(options.get(), "spacing", hasLattice))
        .add("align", remembered(options.get(), "align", hasLattice))
        .add("frame", remembered(options.get(), "frame", true))
        .add("window", remembered(options.get(), "window", hasWindow))
        .add("settings", changedSettings(options.get()));
    return record.add("controlPoints", scalar(spadec_model_control_point_count(model)))
        .add("scaleProfile", mxCreateLogicalScalar(spadec_model_has_scale_profile(model) != 0))
        .add("formatVersion", scalar(spadec_model_format_version(model)))
        .add("hash", hexadecimal(spadec_model_hash(model)))
        .get();
}

inline mxArray *savedForm(const spadec_model *model) {
    const size_t size = spadec_model_saved_bytes(model);
    mxArray *bytes = mxCreateNumericMatrix(static_cast<mwSize>(size), 1, mxUINT8_CLASS, mxREAL);
    call(spadec_model_save, model, mxGetData(bytes), size);
    return bytes;
}

inline mxArray *describeFit(const spadec_fit *fit, const spadec_model *model) {
    const auto path = [&](int32_t column) {
        return byColumns(spadec_fit_path_count(fit), 1, spadec_fit_path, fit, column);
    };
    const auto validation = [&](int32_t column) {
        return byColumns(spadec_fit_validation_count(fit), 1, spadec_fit_validation, fit, column);
    };
    const size_t sites = spadec_model_site_count(model);
    return Record()
        .add("bytes", savedForm(model))
        .add("path", namedFields(spadec_path_column_name, path).get())
        .add("chosen", scalar(spadec_fit_chosen_index(fit) + 1))
        .add("validation", namedFields(spadec_validation_column_name, validation).get())
        .add("coverage", byRows<uint32_t>(sites, 1, spadec_fit_coverage, fit))
        .add("varianceExplained", scalar(spadec_fit_variance_explained(fit)))
        .get();
}

} // namespace gateway
