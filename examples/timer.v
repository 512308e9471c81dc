// Counts from 0 to 9 while `run` is high, and then starts again.
module timer (
    input clk,
    input rst_n,
    input run,
    output reg [3:0] count,
    output done
);
  assign done = run && count == 9;

  always @(posedge clk or negedge rst_n)
    if (!rst_n) count <= 0;
    else if (run) count <= done ? 0 : count + 1;
endmodule
