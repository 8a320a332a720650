fillrate 1
image 1 surface rgba8 200x150x1
image 2 surface depth24_stencil8 200x150x1
buffer 6 192
write_buffer 6 0 hex
  1a4cffff 6beeffff e6b30000 09c4ffff fad1ffff e6b30000 f73b0000 ba4d0000 e6b30000 e6b30000 38edffff e6b30000
  1a4cffff 6c300000 f73b0000 09c4ffff d5680000 f73b0000 f73b0000 6773ffff f73b0000 e6b30000 cd320000 f73b0000
  1a4cffff 95290000 09c4ffff 09c4ffff 34590000 09c4ffff f73b0000 068affff 09c4ffff e6b30000 972b0000 09c4ffff
  1a4cffff 42e5ffff 1a4cffff 09c4ffff 08bdffff 1a4cffff f73b0000 096c0000 1a4cffff e6b30000 8fe3ffff 1a4cffff
end
buffer 7 11560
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
patch 6 0 7 16
set position.stream none 0 0 f32 4
set normal.stream none 0 0 f32 4
set texcoord0.stream none 0 0 f32 4
set draw.indices none 0 u16
swap

clear color|depth|stencil
patch 6 0 7 16
set position.stream none 0 0 f32 4
set normal.stream none 0 0 f32 4
set texcoord0.stream none 0 0 f32 4
set draw.indices none 0 u16
swap

