# A red frame, a triangle, and two cards that cover the window. The last frame has no swap.
fillrate 1
window 64x48
set clear.color 1 0 0
clear
swap

set clear.color 0 0 1
clear
enable depth_test depth_write
begin triangles position color
  -0.8 -0.8 -0.5   1 0 0
   0.8 -0.8  0.0   0 1 0
   0.0  0.8  0.5   0 0 1
end
swap

disable depth_test
mesh card triangle_fan position:2 color
  -1 -1   0 1 0
   1 -1   0 1 0
   1  1   0 1 0
  -1  1   0 1 0
end
draw card
draw card
