#ifndef THROWS_HPP
#define THROWS_HPP

#include <spadec.hpp>

template <class Work> bool throws(spadec_status status, Work work) {
    try {
        work();
    } catch (const spadec::Error &thrown) {
        return thrown.status() == status;
    }
    return false;
}

#endif
