# The C quickstart against an installed spadec, on any system.
cmake_minimum_required(VERSION 3.19)
project(spadec_quickstart C)
enable_testing()
find_package(spadec 0.1 REQUIRED)

foreach(library spadec static)
  add_executable(with_${library} ../../ffi/examples/quickstart.c)
  target_link_libraries(with_${library} PRIVATE spadec::${library})
  add_test(NAME ${library} COMMAND with_${library})
  set_tests_properties(${library} PROPERTIES
    PASS_REGULAR_EXPRESSION "^mean (69|70)\\.[0-9]+, theta_1 -?[1-9][0-9][0-9]")
endforeach()
if(WIN32)
  add_custom_command(TARGET with_spadec POST_BUILD
    COMMAND "${CMAKE_COMMAND}" -E copy $<TARGET_FILE:spadec::spadec> $<TARGET_FILE_DIR:with_spadec>)
endif()
