// Running the interpreter during a long computation.
#pragma once

#include <chrono>
#include <exception>

#include "options.hpp"

namespace gateway {

// An error in the callback, or Ctrl-C, is an exception that must not pass through the library.
// It is kept, the work is cancelled, and it is thrown again once the library has returned.
class Progress {
public:
    explicit Progress(const Options &options) : callback_(options.own("Progress")) {
        call(spadec_options_set_progress, options.get(), &Progress::hear, this);
    }
    Progress(const Progress &) = delete;
    Progress &operator=(const Progress &) = delete;

    // Does `work`, which calls the library with these options.
    template <typename Work> void run(Work work) {
        try {
            work();
        } catch (const Failure &) {
            if (!escaped_) {
                throw;
            }
        }
        if (escaped_) {
            std::rethrow_exception(escaped_);
        }
    }

    void tell(int32_t stage, double fraction) {
        if (escaped_ || (stage == stage_ && Clock::now() < due_)) {
            return;
        }
        mxArray *arguments[] = {const_cast<mxArray *>(callback_),
                                mxCreateString(spadec_stage_name(stage)), scalar(fraction)};
        mexCallMATLAB(0, nullptr, 3, arguments, "feval");
        mxDestroyArray(arguments[1]);
        mxDestroyArray(arguments[2]);
        stage_ = stage;
        due_ = Clock::now() + std::chrono::milliseconds(100);
    }

private:
    using Clock = std::chrono::steady_clock;

    static int32_t hear(int32_t stage, double fraction, void *self) noexcept {
        Progress &progress = *static_cast<Progress *>(self);
        try {
            progress.tell(stage, fraction);
        } catch (...) {
            progress.escaped_ = std::current_exception();
        }
        return progress.escaped_ ? 1 : 0;
    }

    const mxArray *callback_;
    int32_t stage_ = -1;
    Clock::time_point due_;
    std::exception_ptr escaped_;
};

} // namespace gateway
