// A struct of name-value options as an options handle.
#pragma once

#include "inputs.hpp"

namespace gateway {

class Options {
public:
    explicit Options(const mxArray *record)
        : record_(record), handle_(make<spadec_options>(spadec_options_new)) {
        setBasisSizes();
        setOutsideWeight();
        setSpacing();
        setScaleProfile();
        setMemoryBudget();
        setCount("MaxBasisSize", spadec_options_set_max_basis_size, 1);
        setCount("MaxComponents", spadec_options_set_max_components, 1);
        setCount("MaxIterations", spadec_options_set_max_iterations, 1);
        setCount("ControlPoints", spadec_options_set_control_points, 1);
        setCount("Threads", spadec_options_set_threads, 0);
        setChoice("Search", spadec_options_set_search, {"grid", SPADEC_SEARCH_GRID},
                  {"all", SPADEC_SEARCH_ALL});
        setChoice("Select", spadec_options_set_selection, {"aic", SPADEC_SELECTION_AIC},
                  {"cv", SPADEC_SELECTION_CROSS_VALIDATION});
        setChoice("Solver", spadec_options_set_solver, {"accelerated", SPADEC_SOLVER_ACCELERATED},
                  {"em", SPADEC_SOLVER_EM});
        setChoice("Align", spadec_options_set_alignment, {"centroid", SPADEC_ALIGNMENT_CENTROID},
                  {"none", SPADEC_ALIGNMENT_NONE});
        call(spadec_options_check, get());
    }

    spadec_options *get() const { return handle_.get(); }

private:
    struct Choice {
        const char *word;
        int32_t code;
    };

    // NULL if the default holds.
    const mxArray *given(const char *name) const {
        const mxArray *value = mxIsStruct(record_) ? mxGetField(record_, 0, name) : nullptr;
        return value != nullptr && !mxIsEmpty(value) ? value : nullptr;
    }

    template <typename Setter> void setCount(const char *name, Setter setter, size_t least) {
        if (const mxArray *value = given(name)) {
            call(setter, get(), whole(number(value, name), name, least));
        }
    }

    template <typename Setter>
    void setChoice(const char *name, Setter setter, Choice first, Choice second) {
        if (const mxArray *value = given(name)) {
            const std::string chosen = word(value);
            require(chosen == first.word || chosen == second.word,
                    std::string(name) + " must be '" + first.word + "' or '" + second.word + "'");
            call(setter, get(), chosen == first.word ? first.code : second.code);
        }
    }

    void setBasisSizes() {
        if (const mxArray *value = given("BasisSize")) {
            const Numbers asked = numbers(value, "BasisSize");
            std::vector<size_t> sizes(asked.size());
            for (size_t at = 0; at < sizes.size(); ++at) {
                sizes[at] = whole(asked.data[at], "BasisSize", 1);
            }
            call(spadec_options_set_basis_sizes, get(), sizes.data(), sizes.size());
        }
    }

    void setOutsideWeight() {
        if (const mxArray *value = given("OutsideWeight")) {
            const Numbers weights = numbers(value, "OutsideWeight");
            if (weights.size() == 1) {
                call(spadec_options_set_outside_weight, get(), weights.data[0]);
            } else {
                call(spadec_options_set_outside_weight_candidates, get(), weights.data,
                     weights.size());
            }
        }
    }

    void setSpacing() {
        if (const mxArray *value = given("Spacing")) {
            const double spacing = number(value, "Spacing");
            require(spacing > 0, "Spacing must be positive");
            call(spadec_options_set_spacing, get(), spacing);
        }
    }

    void setScaleProfile() {
        if (const mxArray *value = given("ScaleProfile")) {
            const double flag = mxIsDouble(value) ? number(value, "ScaleProfile") : -1;
            require(flag == 0 || flag == 1, "ScaleProfile must be true or false");
            call(spadec_options_set_scale_profile, get(), flag == 1 ? 1 : 0);
        }
    }

    void setMemoryBudget() {
        if (const mxArray *value = given("MemoryBudget")) {
            const double bytes = number(value, "MemoryBudget");
            require(bytes >= 1, "MemoryBudget must be a positive number of bytes");
            if (bytes < static_cast<double>(SIZE_MAX)) {
                call(spadec_options_set_memory_budget, get(), static_cast<size_t>(bytes));
            }
        }
    }

    const mxArray *record_;
    Owned<spadec_options> handle_;
};

} // namespace gateway
