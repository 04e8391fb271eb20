# Builds the Rust crate with cargo, and turns its archive into libspadec.
cmake_minimum_required(VERSION 3.19)

set(header "${CMAKE_CURRENT_SOURCE_DIR}/../include/spadec.h")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${header}")
file(STRINGS "${header}" version REGEX "^#define SPADEC_VERSION_(MAJOR|MINOR|PATCH) ")
list(TRANSFORM version REPLACE ".* " "")
list(JOIN version "." version)
project(spadec VERSION ${version} LANGUAGES C
        DESCRIPTION "Imaging biomarkers by spatial process decomposition")

include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

option(SPADEC_HOSTED "Build libspadec, shared and static" ON)
option(SPADEC_FILES "Put the readers of images, masks and tables into libspadec" ON)
option(SPADEC_EMBEDDED "Build libspadec_embedded: heap-free extraction without an OS" OFF)
set(SPADEC_CARGO_PROFILE release CACHE STRING "The cargo profile for libspadec")
set(SPADEC_CARGO_TARGET_DIR "${PROJECT_BINARY_DIR}/cargo" CACHE PATH "Where cargo builds")
set(SPADEC_RUST_TARGET "" CACHE STRING "The Rust target triple, when cross-compiling")
find_program(SPADEC_CARGO cargo HINTS "$ENV{HOME}/.cargo/bin" REQUIRED)

include(cmake/libraries.cmake)

if(SPADEC_HOSTED)
  if(SPADEC_FILES)
    spadec_cargo(hosted ${SPADEC_CARGO_PROFILE} archive)
  else()
    spadec_cargo(hosted ${SPADEC_CARGO_PROFILE} archive --no-default-features --features std)
  endif()
  spadec_static_library(static spadec hosted "${archive}")
  spadec_shared_library(hosted "${archive}")
  target_link_libraries(spadec_static INTERFACE ${spadec_system_libraries})

  # Relative to the file itself, so that `cmake --install --prefix` and moving the tree both work.
  set(pkgconfig "${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig")
  file(RELATIVE_PATH pkgconfig_to_include "${pkgconfig}" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
  list(TRANSFORM spadec_system_libraries PREPEND "-l" REGEX "^[^-]" OUTPUT_VARIABLE private_libraries)
  list(JOIN private_libraries " " private_libraries)
  configure_file(cmake/spadec.pc.in spadec.pc @ONLY)
  install(FILES "${PROJECT_BINARY_DIR}/spadec.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
endif()

if(SPADEC_EMBEDDED)
  spadec_cargo(embedded embedded archive --no-default-features)
  spadec_static_library(embedded spadec_embedded embedded "${archive}")
endif()

set(package "${CMAKE_INSTALL_LIBDIR}/cmake/spadec")
write_basic_package_version_file(spadecConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(EXPORT spadec NAMESPACE spadec:: FILE spadecConfig.cmake DESTINATION "${package}")
install(FILES "${PROJECT_BINARY_DIR}/spadecConfigVersion.cmake" DESTINATION "${package}")
install(FILES "${header}" ../include/spadec.hpp TYPE INCLUDE)
install(FILES ../LICENSE-APACHE ../LICENSE-MIT ../docs/c.md ../docs/embedded.md ../docs/hosts.md TYPE DOC)
