# find_package(s100) gives s100::static, s100::shared, and s100::s100, which follows BUILD_SHARED_LIBS.
include("${CMAKE_CURRENT_LIST_DIR}/s100-targets.cmake")

if(NOT TARGET s100::s100)
    add_library(s100::s100 INTERFACE IMPORTED)
    if(BUILD_SHARED_LIBS)
        target_link_libraries(s100::s100 INTERFACE s100::shared)
    else()
        target_link_libraries(s100::s100 INTERFACE s100::static)
    endif()
endif()
