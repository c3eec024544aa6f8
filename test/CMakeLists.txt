find_package(PkgConfig REQUIRED)
pkg_check_modules(testing REQUIRED IMPORTED_TARGET cmocka check jansson)
find_package(Threads REQUIRED)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.c)
add_library(test_support STATIC ${support_sources})
target_include_directories(test_support PUBLIC . ../lib)
target_link_libraries(test_support PUBLIC s100 PkgConfig::testing z80ex Threads::Threads m)

# Every NAME_test.c or NAME_long.c is a test program. Exit status 77 means skipped.
file(GLOB_RECURSE test_sources CONFIGURE_DEPENDS *_test.c *_long.c)
foreach(source ${test_sources})
    get_filename_component(name ${source} NAME_WE)
    add_executable(${name} ${source})
    target_link_libraries(${name} test_support)
    add_test(NAME ${name} COMMAND ${name} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
    set_tests_properties(${name} PROPERTIES SKIP_RETURN_CODE 77)
endforeach()
