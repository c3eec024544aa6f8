# Outside this tree, begin with find_package(verilator REQUIRED) and find_package(s100 REQUIRED).
enable_language(CXX)

add_executable(verilog_card main.cpp)
target_compile_features(verilog_card PRIVATE cxx_std_17)
target_link_libraries(verilog_card PRIVATE s100::s100)
verilate(verilog_card SOURCES scratchpad.v PREFIX Vright VERILATOR_ARGS -Wall)
verilate(verilog_card SOURCES scratchpad.v PREFIX Vlate VERILATOR_ARGS -Wall -GLATE=1)

s100_add_test(example_verilog_card verilog_card)
