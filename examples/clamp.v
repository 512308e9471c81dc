// Limits a reading to a ceiling, and says when it had to.
module clamp (
  input  wire [2:0] reading,
  input  wire [2:0] ceiling,
  output wire [2:0] value,
  output wire       limited
);
  assign limited = reading > ceiling;
  assign value = limited ? ceiling : reading;
endmodule
