// A frame that is followed by its own CRC leaves a CRC of zero.
module frame_bench;
  reg  [3:0] data;
  wire [3:0] sent, left;
  integer i;

  frame_crc #(.WIDTH(4)) sender (.crc(4'b1111), .data(data), .next_crc(sent));
  frame_crc #(.WIDTH(4)) receiver (.crc(sent), .data(sent), .next_crc(left));

  initial begin
    for (i = 0; i < 16; i = i + 1) begin
      data = i;
      #1 if (left !== 0 || (sent == 0) !== (i == 15)) $fatal(1, "wrong CRC for %b", data);
    end
    $display("All frames are intact.");
  end
endmodule
