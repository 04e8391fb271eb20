/* Replaces glibc's allocator for the whole process, to count requests and to refuse large or late ones. */
#ifndef ALLOCATOR_H
#define ALLOCATOR_H

#include <stddef.h>

extern volatile size_t allocations;
extern volatile size_t largest_allowed;
/* Requests are refused once `allocations` has passed this. */
extern volatile size_t last_allowed;

#endif
