// Takes WIDTH bits into a CRC at once, the highest first.
module frame_crc #(
  parameter WIDTH = 8
) (
  input  [3:0]       crc,
  output [3:0]       next_crc,
  input  [WIDTH-1:0] data
);
  wire [3:0] partial [0:WIDTH];
  assign partial[WIDTH] = crc;
  assign next_crc = partial[0];

  genvar i;
  generate
    for (i = 0; i < WIDTH; i = i + 1) begin : stage
      crc_step step (partial[i + 1], data[i], partial[i]);
    end
  endgenerate
endmodule
