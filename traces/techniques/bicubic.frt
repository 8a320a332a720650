fillrate 1
image 1 surface rgba8 200x150x1
image 2 surface depth24_stencil8 200x150x1
image 20 2d rgba8 32x32x1 levels 6
write_image 20 0 0 0 0 32x32x1 hex
  e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff
  e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff
  e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff b85238ff b85238ff b85238ff
  b85238ff b85238ff b85238ff b85238ff e6e0ccff 9d4630ff 9d4630ff 9d4630ff 9d4630ff 9d4630ff 9d4630ff 9d4630ff
  e6e0ccff 9a452fff 9a452fff 9a452fff 9a452fff 9a452fff 9a452fff 9a452fff e6e0ccff b25036ff b25036ff b25036ff
  b25036ff b25036ff b25036ff b25036ff e6e0ccff b85238ff b85238ff b85238ff b85238ff b85238ff b85238ff b85238ff
  e6e0ccff 9d4630ff 9d4630ff 9d4630ff 9d4630ff 9d4630ff 9d4630ff 9d4630ff e6e0ccff 9a452fff 9a452fff 9a452fff
  9a452fff 9a452fff 9a452fff 9a452fff e6e0ccff b25036ff b25036ff b25036ff b25036ff b25036ff b25036ff b25036ff
  e6e0ccff b85238ff b85238ff b85238ff b85238ff b85238ff b85238ff b85238ff e6e0ccff 9d4630ff 9d4630ff 9d4630ff
  9d4630ff 9d4630ff 9d4630ff 9d4630ff e6e0ccff 9a452fff 9a452fff 9a452fff 9a452fff 9a452fff 9a452fff 9a452fff
  e6e0ccff b25036ff b25036ff b25036ff b25036ff b25036ff b25036ff b25036ff e6e0ccff e6e0ccff e6e0ccff e6e0ccff
  e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff
  e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff
  e6e0ccff e6e0ccff e6e0ccff e6e0ccff c0563bff c0563bff c0563bff c0563bff e6e0ccff d76042ff d76042ff d76042ff
  d76042ff d76042ff d76042ff d76042ff e6e0ccff d25e40ff d25e40ff d25e40ff d25e40ff d25e40ff d25e40ff d25e40ff
  e6e0ccff b75238ff b75238ff b75238ff b75238ff b75238ff b75238ff b75238ff e6e0ccff c0563bff c0563bff c0563bff
  c0563bff c0563bff c0563bff c0563bff e6e0ccff d76042ff d76042ff d76042ff d76042ff d76042ff d76042ff d76042ff
  e6e0ccff d25e40ff d25e40ff d25e40ff d25e40ff d25e40ff d25e40ff d25e40ff e6e0ccff b75238ff b75238ff b75238ff
  b75238ff b75238ff b75238ff b75238ff e6e0ccff c0563bff c0563bff c0563bff c0563bff c0563bff c0563bff c0563bff
  e6e0ccff d76042ff d76042ff d76042ff d76042ff d76042ff d76042ff d76042ff e6e0ccff d25e40ff d25e40ff d25e40ff
  d25e40ff d25e40ff d25e40ff d25e40ff e6e0ccff b75238ff b75238ff b75238ff b75238ff b75238ff b75238ff b75238ff
  e6e0ccff c0563bff c0563bff c0563bff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff
  e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff
  e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff
  e6e0ccff 98442eff 98442eff 98442eff 98442eff 98442eff 98442eff 98442eff e6e0ccff a34932ff a34932ff a34932ff
  a34932ff a34932ff a34932ff a34932ff e6e0ccff c2573bff c2573bff c2573bff c2573bff c2573bff c2573bff c2573bff
  e6e0ccff a94c34ff a94c34ff a94c34ff a94c34ff a94c34ff a94c34ff a94c34ff e6e0ccff 98442eff 98442eff 98442eff
  98442eff 98442eff 98442eff 98442eff e6e0ccff a34932ff a34932ff a34932ff a34932ff a34932ff a34932ff a34932ff
  e6e0ccff c2573bff c2573bff c2573bff c2573bff c2573bff c2573bff c2573bff e6e0ccff a94c34ff a94c34ff a94c34ff
  a94c34ff a94c34ff a94c34ff a94c34ff e6e0ccff 98442eff 98442eff 98442eff 98442eff 98442eff 98442eff 98442eff
  e6e0ccff a34932ff a34932ff a34932ff a34932ff a34932ff a34932ff a34932ff e6e0ccff c2573bff c2573bff c2573bff
  c2573bff c2573bff c2573bff c2573bff e6e0ccff a94c34ff a94c34ff a94c34ff a94c34ff a94c34ff a94c34ff a94c34ff
  e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff
  e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff
  e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff d86142ff d86142ff d86142ff d86142ff
  e6e0ccff c6593dff c6593dff c6593dff c6593dff c6593dff c6593dff c6593dff e6e0ccff a84b33ff a84b33ff a84b33ff
  a84b33ff a84b33ff a84b33ff a84b33ff e6e0ccff ce5c3fff ce5c3fff ce5c3fff ce5c3fff ce5c3fff ce5c3fff ce5c3fff
  e6e0ccff d86142ff d86142ff d86142ff d86142ff d86142ff d86142ff d86142ff e6e0ccff c6593dff c6593dff c6593dff
  c6593dff c6593dff c6593dff c6593dff e6e0ccff a84b33ff a84b33ff a84b33ff a84b33ff a84b33ff a84b33ff a84b33ff
  e6e0ccff ce5c3fff ce5c3fff ce5c3fff ce5c3fff ce5c3fff ce5c3fff ce5c3fff e6e0ccff d86142ff d86142ff d86142ff
  d86142ff d86142ff d86142ff d86142ff e6e0ccff c6593dff c6593dff c6593dff c6593dff c6593dff c6593dff c6593dff
  e6e0ccff a84b33ff a84b33ff a84b33ff a84b33ff a84b33ff a84b33ff a84b33ff e6e0ccff ce5c3fff ce5c3fff ce5c3fff
  ce5c3fff ce5c3fff ce5c3fff ce5c3fff e6e0ccff d86142ff d86142ff d86142ff e6e0ccff e6e0ccff e6e0ccff e6e0ccff
  e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff
  e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff
  e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff b14f36ff b14f36ff b14f36ff b14f36ff b14f36ff b14f36ff b14f36ff
  e6e0ccff cf5d3fff cf5d3fff cf5d3fff cf5d3fff cf5d3fff cf5d3fff cf5d3fff e6e0ccff 9d4630ff 9d4630ff 9d4630ff
  9d4630ff 9d4630ff 9d4630ff 9d4630ff e6e0ccff 9a452fff 9a452fff 9a452fff 9a452fff 9a452fff 9a452fff 9a452fff
  e6e0ccff b14f36ff b14f36ff b14f36ff b14f36ff b14f36ff b14f36ff b14f36ff e6e0ccff cf5d3fff cf5d3fff cf5d3fff
  cf5d3fff cf5d3fff cf5d3fff cf5d3fff e6e0ccff 9d4630ff 9d4630ff 9d4630ff 9d4630ff 9d4630ff 9d4630ff 9d4630ff
  e6e0ccff 9a452fff 9a452fff 9a452fff 9a452fff 9a452fff 9a452fff 9a452fff e6e0ccff b14f36ff b14f36ff b14f36ff
  b14f36ff b14f36ff b14f36ff b14f36ff e6e0ccff cf5d3fff cf5d3fff cf5d3fff cf5d3fff cf5d3fff cf5d3fff cf5d3fff
  e6e0ccff 9d4630ff 9d4630ff 9d4630ff 9d4630ff 9d4630ff 9d4630ff 9d4630ff e6e0ccff 9a452fff 9a452fff 9a452fff
  9a452fff 9a452fff 9a452fff 9a452fff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff
  e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff
  e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff
  b75238ff b75238ff b75238ff b75238ff e6e0ccff 9d4630ff 9d4630ff 9d4630ff 9d4630ff 9d4630ff 9d4630ff 9d4630ff
  e6e0ccff d76042ff d76042ff d76042ff d76042ff d76042ff d76042ff d76042ff e6e0ccff d35e40ff d35e40ff d35e40ff
  d35e40ff d35e40ff d35e40ff d35e40ff e6e0ccff b75238ff b75238ff b75238ff b75238ff b75238ff b75238ff b75238ff
  e6e0ccff 9d4630ff 9d4630ff 9d4630ff 9d4630ff 9d4630ff 9d4630ff 9d4630ff e6e0ccff d76042ff d76042ff d76042ff
  d76042ff d76042ff d76042ff d76042ff e6e0ccff d35e40ff d35e40ff d35e40ff d35e40ff d35e40ff d35e40ff d35e40ff
  e6e0ccff b75238ff b75238ff b75238ff b75238ff b75238ff b75238ff b75238ff e6e0ccff 9d4630ff 9d4630ff 9d4630ff
  9d4630ff 9d4630ff 9d4630ff 9d4630ff e6e0ccff d76042ff d76042ff d76042ff d76042ff d76042ff d76042ff d76042ff
  e6e0ccff d35e40ff d35e40ff d35e40ff d35e40ff d35e40ff d35e40ff d35e40ff e6e0ccff b75238ff b75238ff b75238ff
  e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff
  e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff
  e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff d76042ff d76042ff d76042ff
  d76042ff d76042ff d76042ff d76042ff e6e0ccff 98442eff 98442eff 98442eff 98442eff 98442eff 98442eff 98442eff
  e6e0ccff a34932ff a34932ff a34932ff a34932ff a34932ff a34932ff a34932ff e6e0ccff c1563bff c1563bff c1563bff
  c1563bff c1563bff c1563bff c1563bff e6e0ccff d76042ff d76042ff d76042ff d76042ff d76042ff d76042ff d76042ff
  e6e0ccff 98442eff 98442eff 98442eff 98442eff 98442eff 98442eff 98442eff e6e0ccff a34932ff a34932ff a34932ff
  a34932ff a34932ff a34932ff a34932ff e6e0ccff c1563bff c1563bff c1563bff c1563bff c1563bff c1563bff c1563bff
  e6e0ccff d76042ff d76042ff d76042ff d76042ff d76042ff d76042ff d76042ff e6e0ccff 98442eff 98442eff 98442eff
  98442eff 98442eff 98442eff 98442eff e6e0ccff a34932ff a34932ff a34932ff a34932ff a34932ff a34932ff a34932ff
  e6e0ccff c1563bff c1563bff c1563bff c1563bff c1563bff c1563bff c1563bff e6e0ccff e6e0ccff e6e0ccff e6e0ccff
  e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff
  e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff e6e0ccff
  e6e0ccff e6e0ccff e6e0ccff e6e0ccff 98442eff 98442eff 98442eff 98442eff e6e0ccff d96142ff d96142ff d96142ff
  d96142ff d96142ff d96142ff d96142ff e6e0ccff c7593dff c7593dff c7593dff c7593dff c7593dff c7593dff c7593dff
  e6e0ccff a84b33ff a84b33ff a84b33ff a84b33ff a84b33ff a84b33ff a84b33ff e6e0ccff 98442eff 98442eff 98442eff
  98442eff 98442eff 98442eff 98442eff e6e0ccff d96142ff d96142ff d96142ff d96142ff d96142ff d96142ff d96142ff
  e6e0ccff c7593dff c7593dff c7593dff c7593dff c7593dff c7593dff c7593dff e6e0ccff a84b33ff a84b33ff a84b33ff
  a84b33ff a84b33ff a84b33ff a84b33ff e6e0ccff 98442eff 98442eff 98442eff 98442eff 98442eff 98442eff 98442eff
  e6e0ccff d96142ff d96142ff d96142ff d96142ff d96142ff d96142ff d96142ff e6e0ccff c7593dff c7593dff c7593dff
  c7593dff c7593dff c7593dff c7593dff e6e0ccff a84b33ff a84b33ff a84b33ff a84b33ff a84b33ff a84b33ff a84b33ff
  e6e0ccff 98442eff 98442eff 98442eff
end
mipmap 20 0 5
buffer 10 768
write_buffer 10 0 hex
  3acd13bf 3acd13bf 3acd133f 00000000 00000000 0000803f 00000000 00000000 3acd133f 3acd13bf 3acd133f 00000000
  00000000 0000803f 0000803f 00000000 3acd133f 3acd133f 3acd133f 00000000 00000000 0000803f 0000803f 0000803f
  3acd13bf 3acd133f 3acd133f 00000000 00000000 0000803f 00000000 0000803f 3acd133f 3acd13bf 3acd133f 0000803f
  00000000 00000000 00000000 00000000 3acd133f 3acd13bf 3acd13bf 0000803f 00000000 00000000 0000803f 00000000
  3acd133f 3acd133f 3acd13bf 0000803f 00000000 00000000 0000803f 0000803f 3acd133f 3acd133f 3acd133f 0000803f
  00000000 00000000 00000000 0000803f 3acd133f 3acd13bf 3acd13bf 00000000 00000000 000080bf 00000000 00000000
  3acd13bf 3acd13bf 3acd13bf 00000000 00000000 000080bf 0000803f 00000000 3acd13bf 3acd133f 3acd13bf 00000000
  00000000 000080bf 0000803f 0000803f 3acd133f 3acd133f 3acd13bf 00000000 00000000 000080bf 00000000 0000803f
  3acd13bf 3acd13bf 3acd13bf 000080bf 00000000 00000000 00000000 00000000 3acd13bf 3acd13bf 3acd133f 000080bf
  00000000 00000000 0000803f 00000000 3acd13bf 3acd133f 3acd133f 000080bf 00000000 00000000 0000803f 0000803f
  3acd13bf 3acd133f 3acd13bf 000080bf 00000000 00000000 00000000 0000803f 3acd13bf 3acd133f 3acd133f 00000000
  0000803f 00000000 00000000 00000000 3acd133f 3acd133f 3acd133f 00000000 0000803f 00000000 0000803f 00000000
  3acd133f 3acd133f 3acd13bf 00000000 0000803f 00000000 0000803f 0000803f 3acd13bf 3acd133f 3acd13bf 00000000
  0000803f 00000000 00000000 0000803f 3acd13bf 3acd13bf 3acd13bf 00000000 000080bf 00000000 00000000 00000000
  3acd133f 3acd13bf 3acd13bf 00000000 000080bf 00000000 0000803f 00000000 3acd133f 3acd13bf 3acd133f 00000000
  000080bf 00000000 0000803f 0000803f 3acd13bf 3acd13bf 3acd133f 00000000 000080bf 00000000 00000000 0000803f
end
buffer 11 72
write_buffer 11 0 hex
  00000100 02000000 02000300 04000500 06000400 06000700 08000900 0a000800 0a000b00 0c000d00 0e000c00 0e000f00
  10001100 12001000 12001300 14001500 16001400 16001700
end
set target.color 1 0 0
set target.depth 2 0 0
set clear.color 0.16 0.18 0.22 1
clear color|depth|stencil
set transform.clip 155543618.9601859748 0 -35894681.2985044569 0 -10499516.2425712515 207657099.0197425187 -45497903.7178087607 0 -14718864.1470903084 -14718864.1470903084 -63781744.6373913363 82571707.626025021 -14722458.4973093774 -14722458.4973093774 -63797320.1550073028 91769991.2998951226
set transform.eye 0.9743911957 0 -0.2248595066 0 -0.049330067 0.9756391023 -0.2137636235 0 0.2193817273 0.2193817273 0.9506541514 -1.367479433 0 0 0 1
set transform.normal 0.9743911957 0 -0.2248595066 -0.049330067 0.9756391023 -0.2137636235 0.2193817273 0.2193817273 0.9506541514
set light0.position -0.5954855597 0.6248936965 0.5048809922 0
set light0.diffuse 0.8 0.78 0.74
set light0.specular 0.8 0.78 0.74
set light1.position 0.7671825045 -0.0425507475 0.6400159674 0
set light1.diffuse 0.32 0.34 0.38
set light1.specular 0.32 0.34 0.38
set pixel.flags depth_test|depth_write
set raster.flags cull_back
set lighting.lights light0|light1
set normal.stream 10 12 32 f32 3
set texcoord0.stream 10 24 32 f32 2
set vertex.flags lighting|local_viewer|separate_specular|normalize
set front_ambient.value 0.95 0.95 0.95 1
set front_diffuse.value 0.95 0.95 0.95 1
set front_specular.value 0.4 0.4 0.4 1
set front_shininess.value 32 0 0 1
set texture0.image 20
set texture0.filter bicubic linear linear
set position.stream 10 0 32 f32 3
set draw.indices 11 0 u16
draw_indexed triangles 0 36
swap

clear color|depth|stencil
draw_indexed triangles 0 36
swap

