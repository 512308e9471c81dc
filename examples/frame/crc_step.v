`include "frame.vh"

// Takes one bit into a four-bit CRC.
module crc_step (
  input  [3:0] before_bit,
  input        data,
  output [3:0] after_bit
);
  assign after_bit = {before_bit[2:0], 1'b0} ^ (before_bit[3] ^ data ? `POLYNOMIAL : 4'b0000);
endmodule
