# Clients of an installed spadec, built as a user's project would be. They need Linux and glibc.
cmake_minimum_required(VERSION 3.19)
project(spadec_clients C CXX)
enable_testing()

find_package(spadec 0.1 REQUIRED)
find_package(Threads REQUIRED)
find_program(VALGRIND valgrind REQUIRED)

set(CMAKE_C_STANDARD 99)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
# Otherwise the compiler would keep quiet about the installed headers.
set(CMAKE_NO_SYSTEM_FROM_IMPORTED ON)
add_compile_options(-g -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wcast-qual -Werror)
add_compile_definitions(_POSIX_C_SOURCE=200809L)
include_directories(.)
link_libraries(Threads::Threads m)

function(program name library)
  add_executable(${name} ${ARGN})
  target_link_libraries(${name} PRIVATE spadec::${library})
endfunction()

# Every client runs in a folder with the phantoms as files.
set(cohort "${PROJECT_BINARY_DIR}/cohort")
file(MAKE_DIRECTORY "${cohort}")
program(write_cohort spadec write_cohort.c support.c)
add_custom_command(TARGET write_cohort POST_BUILD COMMAND write_cohort WORKING_DIRECTORY "${cohort}")

function(client name library)
  cmake_parse_arguments(PARSE_ARGV 2 client "" "" ARGUMENTS)
  program(${name} ${library} ${client_UNPARSED_ARGUMENTS})
  add_test(NAME ${name} COMMAND ${name} ${client_ARGUMENTS} WORKING_DIRECTORY "${cohort}")
endfunction()

# The shared library under valgrind, and the static one under the sanitizers.
function(checked_client name)
  cmake_parse_arguments(PARSE_ARGV 1 client "" "" ARGUMENTS)
  client(${name} spadec ${ARGN})
  add_test(NAME ${name}_valgrind WORKING_DIRECTORY "${cohort}"
           COMMAND "${VALGRIND}" --quiet --error-exitcode=1 --fair-sched=yes
           --leak-check=full --show-leak-kinds=all --errors-for-leak-kinds=all
           $<TARGET_FILE:${name}> ${client_ARGUMENTS})
  client(${name}_sanitized static ${ARGN})
  target_compile_options(${name}_sanitized PRIVATE -fsanitize=address,undefined -fno-sanitize-recover=all)
  target_link_options(${name}_sanitized PRIVATE -fsanitize=address,undefined)
endfunction()

checked_client(checks checks.c columns.c control.c fitting.c layouts.c lesion.c misuse.c results.c settings.c
               study.c support.c)
checked_client(files files.c jobs.c study.c support.c)
checked_client(wrapper wrapper.cpp support.c)
checked_client(wrapper_files wrapper_files.cpp support.c)
checked_client(quickstart ../../examples/quickstart.c)
# Its default search takes minutes under valgrind, and `checks` makes the same calls.
set_tests_properties(quickstart_valgrind PROPERTIES DISABLED ON)
checked_client(table ../../examples/table.c ARGUMENTS cohort.csv table.spadec frame lesion max_iterations 10)
checked_client(scanner ../../examples/scanner.cpp)
set_tests_properties(quickstart PROPERTIES PASS_REGULAR_EXPRESSION "^mean (69|70)\\.[0-9]+, theta_1 -?[1-9][0-9][0-9]")
set_tests_properties(table PROPERTIES PASS_REGULAR_EXPRESSION "patient 9\n  mean 1[0-9][0-9].*  theta_1 ")
set_tests_properties(scanner PROPERTIES PASS_REGULAR_EXPRESSION "mean .*skipped: the mask selects no.*mean .*caution")
client(no_memory spadec no_memory.c allocator.c study.c support.c)
client(memory_sweep spadec memory_sweep.c allocator.c study.c support.c)
client(fit_stack spadec fit_stack.c stack.c study.c support.c)

set(FORMAT_1_MODEL "${CMAKE_CURRENT_SOURCE_DIR}/../../../tests/models/v1-images.spadec" CACHE FILEPATH "")
program(write_model spadec write_model.c study.c support.c)
add_custom_command(OUTPUT model.c COMMAND write_model model.c "${FORMAT_1_MODEL}" DEPENDS write_model)
add_library(firmware OBJECT no_heap.c allocator.c stack.c support.c model.c)
target_include_directories(firmware PRIVATE $<TARGET_PROPERTY:spadec::embedded,INTERFACE_INCLUDE_DIRECTORIES>)
foreach(library spadec static embedded)
  client(no_heap_${library} ${library} $<TARGET_OBJECTS:firmware>)
  # Binding a symbol at its first call would count as stack use.
  target_link_options(no_heap_${library} PRIVATE LINKER:-z,now)
endforeach()
