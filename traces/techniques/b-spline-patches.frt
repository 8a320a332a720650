fillrate 1
image 1 surface rgba8 200x150x1
image 2 surface depth24_stencil8 200x150x1
buffer 6 1728
write_buffer 6 0 hex
  9f4dffff 8a270000 61b20000 4375ffff 6f0e0000 61b20000 e79cffff 3dcdffff 61b20000 8ac4ffff 10c6ffff 61b20000
  9f4dffff ea330000 bd8a0000 4375ffff 02130000 bd8a0000 e79cffff 8fbdffff bd8a0000 8ac4ffff 27b4ffff bd8a0000
  9f4dffff 0d310000 19630000 4375ffff f3110000 19630000 e79cffff 2fc1ffff 19630000 8ac4ffff 4bb8ffff 19630000
  9f4dffff 55210000 763b0000 4375ffff 230c0000 763b0000 e79cffff 1bd5ffff 763b0000 8ac4ffff 0ccfffff 763b0000
  9f4dffff 55210000 763b0000 4375ffff 230c0000 763b0000 e79cffff 1bd5ffff 763b0000 8ac4ffff 0ccfffff 763b0000
  9f4dffff 9c110000 d2130000 4375ffff 53060000 d2130000 e79cffff 06e9ffff d2130000 8ac4ffff cde5ffff d2130000
  9f4dffff 06f5ffff 2eecffff 4375ffff c2fbffff 2eecffff e79cffff 3e0d0000 2eecffff 8ac4ffff 2a0f0000 2eecffff
  9f4dffff 4ee3ffff 8ac4ffff 4375ffff 35f5ffff 8ac4ffff e79cffff b1230000 8ac4ffff 8ac4ffff cf280000 8ac4ffff
  9f4dffff 4ee3ffff 8ac4ffff 4375ffff 35f5ffff 8ac4ffff e79cffff b1230000 8ac4ffff 8ac4ffff cf280000 8ac4ffff
  9f4dffff 96d1ffff e79cffff 4375ffff a7eeffff e79cffff e79cffff 253a0000 e79cffff 8ac4ffff 74420000 e79cffff
  9f4dffff bbcaffff 4375ffff 4375ffff 1fecffff 4375ffff e79cffff d4420000 4375ffff 8ac4ffff 604c0000 4375ffff
  9f4dffff 6ed4ffff 9f4dffff 4375ffff b5efffff 9f4dffff e79cffff 8b360000 9f4dffff 8ac4ffff 573e0000 9f4dffff
  8ac4ffff 10c6ffff 61b20000 2eecffff e3beffff 61b20000 d2130000 baf1ffff 61b20000 763b0000 14120000 61b20000
  8ac4ffff 27b4ffff bd8a0000 2eecffff bfaaffff bd8a0000 d2130000 62edffff bd8a0000 763b0000 c9170000 bd8a0000
  8ac4ffff 4bb8ffff 19630000 2eecffff 67afffff 19630000 d2130000 63eeffff 19630000 763b0000 77160000 19630000
  8ac4ffff 0ccfffff 763b0000 2eecffff fdc8ffff 763b0000 d2130000 e8f3ffff 763b0000 763b0000 370f0000 763b0000
  8ac4ffff 0ccfffff 763b0000 2eecffff fdc8ffff 763b0000 d2130000 e8f3ffff 763b0000 763b0000 370f0000 763b0000
  8ac4ffff cde5ffff d2130000 2eecffff 93e2ffff d2130000 d2130000 6cf9ffff d2130000 763b0000 f7070000 d2130000
  8ac4ffff 2a0f0000 2eecffff 2eecffff 17110000 2eecffff d2130000 75030000 2eecffff 763b0000 c8faffff 2eecffff
  8ac4ffff cf280000 8ac4ffff 2eecffff ed2d0000 8ac4ffff d2130000 ad090000 8ac4ffff 763b0000 9bf2ffff 8ac4ffff
  8ac4ffff cf280000 8ac4ffff 2eecffff ed2d0000 8ac4ffff d2130000 ad090000 8ac4ffff 763b0000 9bf2ffff 8ac4ffff
  8ac4ffff 74420000 e79cffff 2eecffff c34a0000 e79cffff d2130000 e50f0000 e79cffff 763b0000 6feaffff e79cffff
  8ac4ffff 604c0000 4375ffff 2eecffff ec550000 4375ffff d2130000 4d120000 4375ffff 763b0000 46e7ffff 4375ffff
  8ac4ffff 573e0000 9f4dffff 2eecffff 23460000 9f4dffff d2130000 e50e0000 9f4dffff 763b0000 bfebffff 9f4dffff
  763b0000 14120000 61b20000 19630000 6e320000 61b20000 bd8a0000 4a400000 61b20000 61b20000 cd260000 61b20000
  763b0000 c9170000 bd8a0000 19630000 30420000 bd8a0000 bd8a0000 5b540000 bd8a0000 61b20000 f3320000 bd8a0000
  763b0000 77160000 19630000 19630000 8b3e0000 19630000 bd8a0000 b74f0000 19630000 61b20000 24300000 19630000
  763b0000 370f0000 763b0000 19630000 862a0000 763b0000 bd8a0000 39360000 763b0000 61b20000 b5200000 763b0000
  763b0000 370f0000 763b0000 19630000 862a0000 763b0000 bd8a0000 39360000 763b0000 61b20000 b5200000 763b0000
  763b0000 f7070000 d2130000 19630000 81160000 d2130000 bd8a0000 bb1c0000 d2130000 61b20000 47110000 d2130000
  763b0000 c8faffff 2eecffff 19630000 1bf2ffff 2eecffff bd8a0000 63eeffff 2eecffff 61b20000 39f5ffff 2eecffff
  763b0000 9bf2ffff 8ac4ffff 19630000 8adbffff 8ac4ffff bd8a0000 a8d1ffff 8ac4ffff 61b20000 d5e3ffff 8ac4ffff
  763b0000 9bf2ffff 8ac4ffff 19630000 8adbffff 8ac4ffff bd8a0000 a8d1ffff 8ac4ffff 61b20000 d5e3ffff 8ac4ffff
  763b0000 6feaffff e79cffff 19630000 fac4ffff e79cffff bd8a0000 edb4ffff e79cffff 61b20000 70d2ffff e79cffff
  763b0000 46e7ffff 4375ffff 19630000 3fbcffff 4375ffff bd8a0000 cfa9ffff 4375ffff 61b20000 b6cbffff 4375ffff
  763b0000 bfebffff 9f4dffff 19630000 98c8ffff 9f4dffff bd8a0000 89b9ffff 9f4dffff 61b20000 3ad5ffff 9f4dffff
end
buffer 7 1960
set target.color 1 0 0
set target.depth 2 0 0
set clear.color 0.16 0.18 0.22 1
clear color|depth|stencil
set transform.clip 142778837.4928237796 0 -71389418.7464118898 0 -38859477.5472420081 194297387.7362100482 -77718955.0944840163 0 -27390390.2629809193 -27390390.2629809193 -54780780.5259618387 208834380.3662078977 -27397079.0029718801 -27397079.0029718801 -54794158.0059437603 232098012.9916258454
set transform.eye 0.894427191 0 -0.4472135955 0 -0.1825741858 0.912870929 -0.3651483718 0 0.4082482904 0.4082482904 0.8164965808 -3.4585299043 0 0 0 1
set transform.normal 0.894427191 0 -0.4472135955 -0.1825741858 0.912870929 -0.3651483718 0.4082482904 0.4082482904 0.8164965808
set light0.position -0.662273605 0.5736272233 0.482022283 0
set light0.diffuse 0.8 0.78 0.74
set light0.specular 0.8 0.78 0.74
set light1.position 0.5970588059 -0.2347205244 0.7670899932 0
set light1.diffuse 0.32 0.34 0.38
set light1.specular 0.32 0.34 0.38
set pixel.flags depth_test|depth_write
set lighting.lights light0|light1
set vertex.flags lighting|two_sided|local_viewer|separate_specular|normalize|per_pixel
set front_ambient.value 0.9 0.5 0.25 1
set back_ambient.value 0.9 0.5 0.25 1
set front_diffuse.value 0.9 0.5 0.25 1
set back_diffuse.value 0.9 0.5 0.25 1
set front_specular.value 0.4 0.4 0.4 1
set back_specular.value 0.4 0.4 0.4 1
set front_shininess.value 32 0 0 1
set back_shininess.value 32 0 0 1
patch 6 0 7 6
patch 6 192 7 6
patch 6 384 7 6
patch 6 576 7 6
patch 6 768 7 6
patch 6 960 7 6
patch 6 1152 7 6
patch 6 1344 7 6
patch 6 1536 7 6
set position.stream none 0 0 f32 4
set normal.stream none 0 0 f32 4
set texcoord0.stream none 0 0 f32 4
set draw.indices none 0 u16
swap

clear color|depth|stencil
patch 6 0 7 6
patch 6 192 7 6
patch 6 384 7 6
patch 6 576 7 6
patch 6 768 7 6
patch 6 960 7 6
patch 6 1152 7 6
patch 6 1344 7 6
patch 6 1536 7 6
set position.stream none 0 0 f32 4
set normal.stream none 0 0 f32 4
set texcoord0.stream none 0 0 f32 4
set draw.indices none 0 u16
swap

