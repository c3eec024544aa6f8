# What tests and examples share: the target test_libraries, and s100_add_test.

if(PKG_CONFIG_FOUND)
    pkg_check_modules(frameworks QUIET IMPORTED_TARGET cmocka check jansson)
endif()
find_library(Z80EX_LIBRARY z80ex)
find_path(Z80EX_INCLUDE_DIR z80ex/z80ex.h)
find_package(Threads QUIET)

if(frameworks_FOUND AND Z80EX_LIBRARY AND Z80EX_INCLUDE_DIR AND Threads_FOUND)
    add_library(test_libraries INTERFACE)
    target_include_directories(test_libraries SYSTEM INTERFACE ${Z80EX_INCLUDE_DIR})
    target_link_libraries(test_libraries INTERFACE s100 PkgConfig::frameworks ${Z80EX_LIBRARY} Threads::Threads m)
    target_compile_options(test_libraries INTERFACE -UNDEBUG)
else()
    message(STATUS "Leaving out the tests: they need cmocka, Check, Jansson and libz80ex. test/run installs them.")
endif()

# s100_add_test(NAME PROGRAM [ARGUMENTS...]) runs a target or a script from the root of the repository.
# A NAME that ends in _long runs only under `ctest -C long`.
function(s100_add_test name program)
    if(TARGET ${program})
        set(program $<TARGET_FILE:${program}>)
    endif()
    set(command sh ${PROJECT_SOURCE_DIR}/test/launch ${PROJECT_BINARY_DIR} ${program} ${ARGN})
    if(name MATCHES "_long$")
        add_test(NAME ${name} COMMAND ${command} CONFIGURATIONS long)
        set_tests_properties(${name} PROPERTIES LABELS long TIMEOUT 14400)
    else()
        add_test(NAME ${name} COMMAND ${command})
        set_tests_properties(${name} PROPERTIES TIMEOUT 900)
    endif()
    set_tests_properties(${name} PROPERTIES SKIP_RETURN_CODE 77 WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
endfunction()
