// A rasterizer: edge functions in, quads out, one quad tested each cycle. docs/taps.md has the numbers' formats.
//
// It visits every quad of the bounds, in rows within a tile and tile by tile in rows, and puts out those with a live
// sample. It multiplies at each quad to stay short; a real design would step by adding.
module rasterizer #(
    parameter [15:0] TILE = 16
) (
    input wire clock,
    input wire reset,

    input  wire         in_valid,
    output wire         in_ready,
    input  wire [ 63:0] in_bounds,        // from the low bits: x, y, width, height
    input  wire [767:0] in_edges,         // from the low bits: a, b and c of each of four edges
    input  wire         in_multisampled,  // four samples, or else one

    output reg         out_valid,
    input  wire        out_ready,
    output reg  [15:0] out_x,
    output reg  [15:0] out_y,
    output reg  [15:0] out_mask
);
  // In sixteenths of a pixel from its centre, with sample 0 in the low bits.
  localparam [15:0] SAMPLE_X = {4'sd2, -4'sd6, 4'sd6, -4'sd2};
  localparam [15:0] SAMPLE_Y = {4'sd6, 4'sd2, -4'sd2, -4'sd6};

  reg busy, multisampled;
  reg [767:0] edges;
  reg [15:0] left, bottom, right, top;  // right and top are outside
  reg [15:0] x, y;

  function automatic [15:0] coverage(input [15:0] quad_x, input [15:0] quad_y);
    integer side, sample, lane;
    reg signed [63:0] a, b, corner, value;
    reg [15:0] pixel_x, pixel_y;
    begin
      coverage = multisampled ? 16'hffff : 16'h000f;
      for (lane = 0; lane < 4; lane = lane + 1) begin
        pixel_x = {quad_x[15:1], quad_x[0] | lane[0]};
        pixel_y = {quad_y[15:1], quad_y[0] | lane[1]};
        if (pixel_x < left || pixel_x >= right || pixel_y < bottom || pixel_y >= top) coverage = coverage & ~(16'h1111 << lane);
      end
      for (side = 0; side < 4; side = side + 1) begin
        a = edges[192*side+:64];
        b = edges[192*side+64+:64];
        for (sample = 0; sample < 4 && coverage != 0; sample = sample + 1) begin
          corner = edges[192*side+128+:64] + a * 64'(quad_x) + b * 64'(quad_y);
          if (multisampled) corner = corner + ((a * 64'($signed(SAMPLE_X[4*sample+:4])) + b * 64'($signed(SAMPLE_Y[4*sample+:4]))) >>> 4);
          for (lane = 0; lane < 4; lane = lane + 1) begin
            value = corner + (lane[0] ? a : 0) + (lane[1] ? b : 0);
            // The fill rule. Setup has lowered c on the edges that do not own the samples exactly on them.
            coverage[4*sample+lane] = coverage[4*sample+lane] && value >= 0;
          end
        end
      end
    end
  endfunction

  // The part of the present tile that is inside the bounds.
  wire [15:0] tile_x = x & ~(TILE - 1), tile_y = y & ~(TILE - 1);
  wire [15:0] first_x = (tile_x > left ? tile_x : left) & ~16'd1, first_y = (tile_y > bottom ? tile_y : bottom) & ~16'd1;
  wire ends_row = x + 2 >= right || x + 2 == tile_x + TILE;
  wire ends_tile = y + 2 >= top || y + 2 == tile_y + TILE;

  reg tested;
  assign in_ready = !busy;
  always @* out_valid = tested && out_mask != 0;

  always @(posedge clock) begin
    if (out_ready) tested <= 0;
    if (reset) begin
      {busy, tested} <= 0;
    end else if (in_valid && in_ready) begin
      {bottom, left} <= in_bounds[31:0];
      right <= in_bounds[15:0] + in_bounds[47:32];
      top <= in_bounds[31:16] + in_bounds[63:48];
      {y, x} <= in_bounds[31:0] & ~32'h0001_0001;
      {edges, multisampled, busy} <= {in_edges, in_multisampled, 1'b1};
    end else if (busy && (out_ready || !out_valid)) begin
      {out_x, out_y, out_mask, tested} <= {x, y, coverage(x, y), 1'b1};
      if (!ends_row) x <= x + 2;
      else if (!ends_tile) {x, y} <= {first_x, y + 16'd2};
      else if (x + 2 < right) {x, y} <= {x + 16'd2, first_y};
      else if (y + 2 < top) {x, y} <= {left & ~16'd1, y + 16'd2};
      else busy <= 0;
    end
  end
endmodule
