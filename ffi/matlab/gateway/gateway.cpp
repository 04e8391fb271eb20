// [result, failure] = spadec.internal.gateway(command, ...)
//
// No handle outlives a call. A failure is returned for call.m to raise, because Octave's
// mexErrMsgIdAndTxt would put the gateway's name in the message.

#include <new>

#include "cohort.hpp"
#include "job.hpp"

namespace gateway {
namespace {

using Arguments = const mxArray *const *;

mxArray *version(Arguments /*unused*/) { return mxCreateString(spadec_version()); }

// bytes
mxArray *describe(Arguments in) { return describeModel(Model(in[0]).get()); }

mxArray *settings(Arguments /*unused*/) {
    return cells(spadec_setting_count(), [](size_t index) { return Setting(index).describe(); });
}

// bytes
mxArray *columns(Arguments in) { return Sheet(Model(in[0]).get(), true).get(); }

// source, options
mxArray *fit(Arguments in) {
    const Options options(in[1]);
    return isTable(in[0]) ? Job(in[0], options).fit() : Cohort(in[0], options).fit();
}

// bytes, source, options
mxArray *extract(Arguments in) {
    const Model model(in[0]);
    const Options options(in[2]);
    options.refuseFixedByModel();
    return isTable(in[1]) ? Job(in[1], options).extract(model.get())
                          : Cohort(in[1], options).extract(model.get());
}

// source, options
mxArray *check(Arguments in) {
    const Options options(in[1]);
    return Job(in[0], options).check();
}

// image, mask, options
mxArray *readFiles(Arguments in) {
    const Options options(in[2]);
    options.refuse([](const Setting &setting) { return !setting.isIn("Files"); },
                   "plays no part in reading; give it to spadec.fit or spadec.extract");
    const auto patient =
        make<spadec_patient>(spadec_patient_read_files, text(in[0], "the image").c_str(),
                             text(in[1], "the mask").c_str(), options.get());
    return describeFiles(patient.get());
}

// bytes, patient, coordinates, options
mxArray *predict(Arguments in) {
    const Model model(in[0]);
    const Options options(in[3]);
    options.refuseFixedByModel();
    options.refuseThoseForFiles();
    return withPatient(in[1], &options, [&](const Patient &patient) {
        const auto features =
            make<spadec_features>(spadec_model_extract, model.get(), patient.get());
        const Coordinates points = coordinates(in[2], model.dimension());
        mxArray *values = matrix(points.count, 1);
        mxArray *variances = matrix(points.count, 1);
        call(spadec_model_predict, model.get(), features.get(), points.values.data(),
             points.values.size(), doubles(values), doubles(variances), points.count);
        return Record()
            .add("values", values)
            .add("variances", variances)
            .add("features",
                 describeFeatures(model.get(), features.get(), mxDuplicateArray(patient.name())))
            .get();
    });
}

// bytes, patient, options
mxArray *locate(Arguments in) {
    const Model model(in[0]);
    const Options options(in[2]);
    options.refuseFixedByModel();
    options.refuseThoseForFiles();
    return withPatient(in[1], &options, [&](const Patient &patient) {
        size_t count = 0;
        const size_t none = 0;
        call(spadec_model_locate, model.get(), patient.get(), &count, nullptr, none, nullptr, none);
        std::vector<size_t> indices(3 * count);
        std::vector<double> centres(model.dimension() * count);
        call(spadec_model_locate, model.get(), patient.get(), nullptr, indices.data(),
             indices.size(), centres.data(), centres.size());
        return Record()
            .add("indices", fromRows(count, 3, indices))
            .add("coordinates", fromRows(count, model.dimension(), centres))
            .get();
    });
}

// bytes, coordinates
mxArray *components(Arguments in) {
    const Model model(in[0]);
    const Coordinates points = coordinates(in[1], model.dimension());
    return byRows(points.count, spadec_model_component_count(model.get()), spadec_model_components,
                  model.get(), points.values.data(), points.values.size());
}

// bytes, coordinates, coordinates
mxArray *covariance(Arguments in) {
    const Model model(in[0]);
    const Coordinates first = coordinates(in[1], model.dimension());
    const Coordinates second = coordinates(in[2], model.dimension());
    return byColumns(first.count, second.count, spadec_model_covariance, model.get(),
                     first.values.data(), first.values.size(), second.values.data(),
                     second.values.size());
}

// coordinates, size, options
mxArray *basis(Arguments in) {
    const Coordinates sites = coordinates(in[0]);
    const size_t size = whole(number(in[1], "the basis size"), "the basis size", 1);
    const Options options(in[2]);
    options.refuse(
        [](const Setting &setting) {
            return !setting.isIn("Resources") && setting.name() != "control_points";
        },
        "plays no part in a basis; leave it out");
    const Coordinates at = coordinates(options.own("At"), sites.dimension);
    Progress progress(options);
    Owned<spadec_basis> owner;
    progress.run([&] {
        owner = make<spadec_basis>(spadec_basis_new, sites.dimension, sites.values.data(),
                                   sites.values.size(), size, options.get());
    });
    const spadec_basis *made = owner.get();
    return Record()
        .add("values", byRows(at.count, spadec_basis_size(made), spadec_basis_evaluate, made,
                              at.values.data(), at.values.size()))
        .add("sites",
             byRows(spadec_basis_site_count(made), sites.dimension, spadec_basis_sites, made))
        .add("eigenvalues",
             byColumns(spadec_basis_eigenvalue_count(made), 1, spadec_basis_eigenvalues, made))
        .add("controlPoints", scalar(spadec_basis_control_point_count(made)))
        .get();
}

struct Command {
    const char *name;
    int arguments;
    mxArray *(*run)(Arguments);
};

const Command commands[] = {
    {"version", 0, version}, {"settings", 0, settings},     {"describe", 1, describe},
    {"columns", 1, columns}, {"read", 3, readFiles},        {"check", 2, check},
    {"fit", 2, fit},         {"extract", 3, extract},       {"predict", 4, predict},
    {"locate", 3, locate},   {"components", 2, components}, {"covariance", 3, covariance},
    {"basis", 3, basis},
};

mxArray *dispatch(int count, Arguments in) {
    const std::string name = count > 0 ? text(in[0], "the command") : "";
    try {
        for (const Command &command : commands) {
            if (name == command.name && count == 1 + command.arguments) {
                return command.run(in + 1);
            }
        }
    } catch (const std::bad_alloc &) {
        throw Failure{SPADEC_ERROR_OUT_OF_MEMORY, "out of memory", -1, nullptr};
    }
    throw Failure{SPADEC_ERROR_INTERNAL, "the gateway does not know this command; run spadec.build",
                  -1, nullptr};
}

} // namespace
} // namespace gateway

void mexFunction(int nlhs, mxArray *plhs[], int nrhs, const mxArray *prhs[]) {
    if (nlhs != 2) {
        mexErrMsgIdAndTxt("spadec:internal", "call the functions of the spadec package instead");
    }
    try {
        plhs[0] = gateway::dispatch(nrhs, prhs);
        plhs[1] = gateway::matrix(0, 0);
    } catch (const gateway::Failure &failure) {
        plhs[0] = gateway::matrix(0, 0);
        plhs[1] = gateway::notice(failure);
    }
}
