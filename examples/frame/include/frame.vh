// The CRC's polynomial, x^4 + x + 1, without its top bit.
`ifndef POLYNOMIAL
`define POLYNOMIAL 4'b0011
`endif
