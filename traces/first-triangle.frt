fillrate 1
window 320x240
clear
begin triangles position:2 color
  -0.8 -0.8   1 0 0
   0.8 -0.8   0 1 0
   0.0  0.8   0 0 1
end
swap
