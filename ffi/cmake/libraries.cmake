# From cargo's archive to libraries that show only the header's functions.

file(STRINGS "${header}" spadec_functions REGEX "^[a-z].*[ *]spadec_[a-z_]+\\(")
string(REGEX MATCHALL "spadec_[a-z_]+\\(" spadec_functions "${spadec_functions}")
string(REPLACE "(" "" spadec_functions "${spadec_functions}")
if(NOT SPADEC_FILES)
  list(FILTER spadec_functions EXCLUDE REGEX "_file|_job_")
endif()

if(WIN32)
  set(spadec_system_libraries ntdll userenv ws2_32 dbghelp)
elseif(APPLE AND SPADEC_FILES)
  # The DICOM reader's dates need the framework.
  set(spadec_system_libraries m "-framework CoreFoundation")
elseif(APPLE OR ANDROID)
  set(spadec_system_libraries m)
else()
  set(spadec_system_libraries pthread dl m)
endif()

# CMake wants a source for each library.
set(spadec_empty_source "${PROJECT_BINARY_DIR}/empty.c")
file(CONFIGURE OUTPUT "${spadec_empty_source}" CONTENT "typedef int spadec_empty;\n")

# Adds the target spadec_cargo_<name>, and sets <result> to the archive that it keeps up to date.
function(spadec_cargo name profile result)
  string(REGEX REPLACE "^dev$" "debug" folder "${profile}")
  set(file "${CMAKE_STATIC_LIBRARY_PREFIX}spadec_ffi${CMAKE_STATIC_LIBRARY_SUFFIX}")
  set(archive "${PROJECT_BINARY_DIR}/${name}/${file}")
  if(SPADEC_RUST_TARGET)
    list(APPEND ARGN --target "${SPADEC_RUST_TARGET}")
  endif()
  add_custom_target(spadec_cargo_${name}
    COMMAND "${SPADEC_CARGO}" rustc --locked --package spadec-ffi --lib --crate-type staticlib
            --profile ${profile} --target-dir "${SPADEC_CARGO_TARGET_DIR}" ${ARGN}
    COMMAND "${CMAKE_COMMAND}" -E copy_if_different
            "${SPADEC_CARGO_TARGET_DIR}/${SPADEC_RUST_TARGET}/${folder}/${file}" "${archive}"
    BYPRODUCTS "${archive}"
    WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
    USES_TERMINAL VERBATIM)
  file(MAKE_DIRECTORY "${PROJECT_BINARY_DIR}/${name}")
  set(${result} "${archive}" PARENT_SCOPE)
endfunction()

function(spadec_publish name file cargo)
  add_dependencies(spadec_${name} spadec_cargo_${cargo})
  add_library(spadec::${name} ALIAS spadec_${name})
  set_target_properties(spadec_${name} PROPERTIES EXPORT_NAME ${name} OUTPUT_NAME ${file})
  target_include_directories(spadec_${name} INTERFACE
    "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/../include>"
    "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")
  install(TARGETS spadec_${name} EXPORT spadec)
endfunction()

function(spadec_static_library name file cargo archive)
  add_library(spadec_${name} STATIC "${spadec_empty_source}")
  if(CMAKE_EXECUTABLE_FORMAT STREQUAL "ELF")
    # One object with Rust's own symbols made local, so that they cannot clash with another Rust
    # library in the host, nor replace its compiler's helper functions. Section groups are dissolved,
    # or the host's linker would drop ours for that library's groups of the same name.
    set(object "${PROJECT_BINARY_DIR}/${cargo}/spadec.o")
    set(roots ${spadec_functions})
    list(TRANSFORM roots PREPEND "--undefined=")
    # lld learns the processor from an object file, never from an archive.
    add_library(spadec_${name}_seed OBJECT "${spadec_empty_source}")
    target_compile_options(spadec_${name}_seed PRIVATE -fno-lto)
    add_custom_command(OUTPUT "${object}" DEPENDS "${archive}" spadec_${name}_seed
      COMMAND "${CMAKE_LINKER}" -r --gc-sections ${roots} -o "${object}"
              $<TARGET_OBJECTS:spadec_${name}_seed> "${archive}"
      COMMAND "${CMAKE_OBJCOPY}" --wildcard "--keep-global-symbol=spadec_*" --strip-debug
              --remove-section=.group --remove-section=.llvmbc --remove-section=.llvmcmd "${object}"
      COMMAND "${CMAKE_OBJCOPY}" --strip-unneeded --wildcard "--keep-symbol=_ZN*" "${object}"
      VERBATIM)
    target_sources(spadec_${name} PRIVATE "${object}")
  else()
    set_source_files_properties("${spadec_empty_source}" PROPERTIES OBJECT_DEPENDS "${archive}")
    add_custom_command(TARGET spadec_${name} POST_BUILD VERBATIM
      COMMAND "${CMAKE_COMMAND}" -E copy "${archive}" "$<TARGET_FILE:spadec_${name}>")
  endif()
  if(MSVC)
    # spadec.lib is the DLL's import library.
    string(APPEND file _static)
  endif()
  spadec_publish(${name} ${file} ${cargo})
endfunction()

function(spadec_shared_library cargo archive)
  add_library(spadec_spadec SHARED "${spadec_empty_source}")
  set_target_properties(spadec_spadec PROPERTIES
    VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
  target_link_libraries(spadec_spadec PRIVATE "${archive}" ${spadec_system_libraries})
  set(exports "${PROJECT_BINARY_DIR}/exports")
  set(names ${spadec_functions})
  if(WIN32)
    list(JOIN names "\n" names)
    file(CONFIGURE OUTPUT "${exports}.def" CONTENT "EXPORTS\n${names}\n")
    target_sources(spadec_spadec PRIVATE "${exports}.def")
    if(MINGW)
      # Or else the DLL loads only where MinGW's own are installed.
      target_link_options(spadec_spadec PRIVATE -static-libgcc)
    endif()
  elseif(APPLE)
    list(JOIN names "\n_" names)
    file(CONFIGURE OUTPUT "${exports}" CONTENT "_${names}\n")
    target_link_options(spadec_spadec PRIVATE
      "LINKER:-exported_symbols_list,${exports}" LINKER:-dead_strip)
  else()
    file(CONFIGURE OUTPUT "${exports}" CONTENT "{ global: spadec_*; local: *; };\n")
    # zig's linker knows only these spellings.
    list(TRANSFORM names PREPEND "LINKER:-u,")
    target_link_options(spadec_spadec PRIVATE ${names} "LINKER:--version-script,${exports}"
      LINKER:--gc-sections LINKER:--strip-debug LINKER:-z,relro,-z,now)
  endif()
  spadec_publish(spadec spadec ${cargo})
endfunction()
