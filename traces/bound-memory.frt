# Limited by the memory bus: each layer reads and writes colour and depth, four samples a pixel.
fillrate 1
window 240x180 samples 4
clear
enable depth_test depth_write blend
set blend.color add src_alpha one_minus_src_alpha
mesh card triangle_fan position:2 color:4
  -1 -1   1.0 0.3 0.2 0.3
   1 -1   1.0 0.8 0.2 0.3
   1  1   0.2 0.8 0.7 0.3
  -1  1   0.2 0.3 0.9 0.3
end
repeat 8
  draw card
  translate 0 0 -0.1
  rotate 11
  scale 0.92 0.92
end
swap
