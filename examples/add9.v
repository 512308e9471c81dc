// Eighteen inputs: too many to try every word, so a SAT solver proves the result.
module add9 (
  input  wire [8:0] a,
  input  wire [8:0] b,
  output wire [9:0] sum
);
  assign sum = a + b;
endmodule
