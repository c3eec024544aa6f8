// Four byte-wide registers on consecutive I/O ports, with a wait-state generator.
// Three-state and open-collector pins are a value and an enable, as inside an FPGA.
module scratchpad #(
    parameter [7:0] BASE  = 8'h20,
    parameter [1:0] WAITS = 2,  // 1 to 3
    parameter       LATE  = 0   // 1 builds the classic mistake: RDY comes from the counter alone
) (
    input        phi2,
    input        pSYNC,
    input        pDBIN,
    input        pWR_n,
    input        sINP,
    input        sOUT,
    input        SLAVE_CLR_n,
    input  [7:0] A,
    input  [7:0] DO,
    output [7:0] DI,
    output       drive_DI,
    output       pull_RDY
);
    wire selected = (sINP || sOUT) && A[7:2] == BASE[7:2];
    wire starting = selected && pSYNC;

    reg [7:0] registers[0:3];

    always @(posedge phi2)
        if (selected && sOUT && !pWR_n) registers[A[1:0]] <= DO;

    assign DI       = registers[A[1:0]];
    assign drive_DI = selected && sINP && pDBIN;

    // The master first samples RDY on the same edge that loads the counter, so the counter is too late for the
    // first wait state. That one has to come straight from the decoder.
    reg [1:0] waits_left;

    always @(posedge phi2)
        if (!SLAVE_CLR_n) waits_left <= 0;
        else if (starting) waits_left <= LATE != 0 ? WAITS : WAITS - 1;
        else if (waits_left != 0) waits_left <= waits_left - 1;

    assign pull_RDY = waits_left != 0 || (starting && LATE == 0);
endmodule
