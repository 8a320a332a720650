# Limited by the texture filters: a floor at a grazing angle, where each pixel takes up to 16 trilinear probes
# of each of two textures.
fillrate 1
window 320x240 depth none
set clear.color 0.5 0.7 0.9
clear
texture tiles 8x8
  f0e8d8 f0e8d8 f0e8d8 f0e8d8 804030 804030 804030 804030
  f0e8d8 f0e8d8 f0e8d8 f0e8d8 804030 804030 804030 804030
  f0e8d8 f0e8d8 f0e8d8 f0e8d8 804030 804030 804030 804030
  f0e8d8 f0e8d8 f0e8d8 f0e8d8 804030 804030 804030 804030
  804030 804030 804030 804030 f0e8d8 f0e8d8 f0e8d8 f0e8d8
  804030 804030 804030 804030 f0e8d8 f0e8d8 f0e8d8 f0e8d8
  804030 804030 804030 804030 f0e8d8 f0e8d8 f0e8d8 f0e8d8
  804030 804030 804030 804030 f0e8d8 f0e8d8 f0e8d8 f0e8d8
end
set texture0.image tiles
set texture0.anisotropy 16
set texture1.image tiles
set texture1.anisotropy 16
set texture1.generate object object
set texture1.planes 5 0 5 0  -5 0 5 0
perspective 20 0.5 200
look_at 0 1 0  0 0 -7
begin quads position texcoord0
  -40 0    0     0   0
   40 0    0   640   0
   40 0 -100   640 800
  -40 0 -100     0 800
end
swap
