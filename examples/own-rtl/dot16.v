// The dot product of 16 pairs of 16-bit numbers, one pair a cycle. `sum` is complete while `done` is high.
module dot16 (
    input clk,
    input rst_n,
    input [15:0] a,
    input [15:0] b,
    output [35:0] sum,
    output done
);
  wire [31:0] product;

  multiplier multiplier (.clk(clk), .rst_n(rst_n), .a(a), .b(b), .product(product));
  accumulator accumulator (.clk(clk), .rst_n(rst_n), .restart(done), .term(product), .sum(sum));
  sequencer sequencer (.clk(clk), .rst_n(rst_n), .done(done));
endmodule

module multiplier (input clk, input rst_n, input [15:0] a, input [15:0] b, output reg [31:0] product);
  always @(posedge clk)
    if (!rst_n) product <= 0;
    else product <= a * b;
endmodule

module accumulator (input clk, input rst_n, input restart, input [31:0] term, output reg [35:0] sum);
  always @(posedge clk)
    if (!rst_n) sum <= 0;
    else sum <= (restart ? 36'd0 : sum) + term;
endmodule

module sequencer (input clk, input rst_n, output done);
  reg [3:0] count;

  always @(posedge clk)
    if (!rst_n) count <= 4'd0;
    else count <= count + 4'd1;

  assign done = count == 4'd1;
endmodule
