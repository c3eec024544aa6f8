cmake_minimum_required(VERSION 3.21)
project(s100 VERSION 1.0.0 LANGUAGES C)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()

file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS lib/*.c)
add_library(s100 STATIC ${library_sources})
target_include_directories(s100 PUBLIC include PRIVATE lib)
set_target_properties(s100 PROPERTIES C_STANDARD 11 C_EXTENSIONS OFF)
target_compile_options(s100 PRIVATE -Wall -Wextra -Wpedantic -Wconversion)

enable_testing()
add_subdirectory(test)
