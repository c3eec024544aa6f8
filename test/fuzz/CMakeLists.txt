# Each NAME_fuzz.c is a libFuzzer target, with NAME.dict as its dictionary. As a test it makes a short run
# from a fixed seed. docs/fuzzing.md tells how to make a long one.
file(GLOB targets CONFIGURE_DEPENDS *_fuzz.c)
foreach(source ${targets})
    get_filename_component(name ${source} NAME_WE)
    add_executable(${name} ${source})
    target_include_directories(${name} PRIVATE ${PROJECT_SOURCE_DIR}/lib)
    target_link_libraries(${name} s100)
    target_compile_options(${name} PRIVATE ${s100_warnings} -UNDEBUG -fsanitize=fuzzer)
    target_link_options(${name} PRIVATE -fsanitize=fuzzer)

    set(arguments -seed=1 -runs=1000 -max_len=256 -len_control=0 -timeout=60
                  -artifact_prefix=${CMAKE_CURRENT_BINARY_DIR}/${name}-)
    string(REPLACE "_fuzz.c" ".dict" dictionary ${source})
    if(EXISTS ${dictionary})
        list(APPEND arguments -dict=${dictionary})
    endif()
    s100_add_test(${name} ${name} ${arguments})
endforeach()
