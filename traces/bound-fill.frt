# Limited by the rate of the pixel stages: large flat triangles, with no texture, depth or blending to read.
fillrate 1
window 320x240 depth none
clear
mesh card triangle_fan position:2 color
  -1 -1   1.0 0.3 0.2
   1 -1   1.0 0.8 0.2
   1  1   0.2 0.8 0.7
  -1  1   0.2 0.3 0.9
end
repeat 16
  draw card
  rotate 6
  scale 0.94
end
swap
