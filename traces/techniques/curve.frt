fillrate 1
image 1 surface rgba8 200x150x1
image 2 surface depth24_stencil8 200x150x1
buffer 8 1168
write_buffer 8 0 hex
  abaa2a3f efee6ebf 898888bd ffe64dff 68ec283f ce526abf d9c52bbe ffe64dff 04d5233f 981365bf 141d8abe ffe64dff
  9a991b3f 44445fbf deddbdbe ffe64dff 406f103f c8f758bf 9132f0be ffe64dff 108b023f 1b4152bf 3a1410bf ffe64dff
  4444e43e 33334bbf 666626bf ffe64dff 1fd3be3e 07e143bf 71963abf ffe64dff e12c953e 8d5d3cbf fc2a4cbf ffe64dff
  77774f3e bcbb34bf abaa5abf ffe64dff 82a7db3d 8a0e2dbf 219c65bf ffe64dff 1460c83b ee6825bf 01866cbf ffe64dff
  cdccccbd dedd1dbf efee6ebf ffe64dff 631757be 867c16bf 95816cbf ffe64dff 15e6a4be e6440fbf bb7865bf ffe64dff
  2222debe 333308bf 33335abf ffe64dff cd0f0bbf a24301bf cd0f4bbf ffe64dff 22df25bf d2e4f4be 5a6d38bf ffe64dff
  efee3ebf 7777e7be abaa22bf ffe64dff 17af55bf a037dabe 8f260abf ffe64dff 7d8f69bf b51dcdbe af7fdebe ffe64dff
  00007abf 2222c0be abaaa4be ffe64dff 423883bf 503db3be 63174fbe ffe64dff 742887bf aa67a6be 95819fbd ffe64dff
  898888bf 9a9999be cdcc4c3d ffe64dff 8f2687bf cdcc8cbe fc2a383e ffe64dff 162983bf 000080be cc899e3e ffe64dff
  9a9979bf 666666be dedddf3e ffe64dff c39c68bf cdcc4cbe 867c0f3f ffe64dff 04d553bf 333333be 58612d3f ffe64dff
  bcbb3bbf 9a9919be 1111493f ffe64dff 46ca20bf 000000be 5eff613f ffe64dff ff7903bf cdccccbd ec9f773f ffe64dff
  8988c8be 9a9999bd 33b3843f ffe64dff e64487be cdcc4cbd 3d638b3f ffe64dff a03708be cdccccbc eb998f3f ffe64dff
  00000000 00000000 1111913f ffe64dff a037083e cdcccc3c eb998f3f ffe64dff e644873e cdcc4c3d 3d638b3f ffe64dff
  8988c83e 9a99993d 33b3843f ffe64dff ff79033f cdcccc3d ec9f773f ffe64dff 46ca203f 0000003e 5eff613f ffe64dff
  bcbb3b3f 9a99193e 1111493f ffe64dff 04d5533f 3333333e 58612d3f ffe64dff c39c683f cdcc4c3e 867c0f3f ffe64dff
  9a99793f 6666663e dedddf3e ffe64dff 1629833f 0000803e cc899e3e ffe64dff 8f26873f cdcc8c3e fc2a383e ffe64dff
  8988883f 9a99993e cdcc4c3d ffe64dff 7428873f aa67a63e 95819fbd ffe64dff 4238833f 503db33e 63174fbe ffe64dff
  00007a3f 2222c03e abaaa4be ffe64dff 7d8f693f b51dcd3e af7fdebe ffe64dff 17af553f a037da3e 8f260abf ffe64dff
  efee3e3f 7777e73e abaa22bf ffe64dff 22df253f d2e4f43e 5a6d38bf ffe64dff cd0f0b3f a243013f cd0f4bbf ffe64dff
  2222de3e 3333083f 33335abf ffe64dff 15e6a43e e6440f3f bb7865bf ffe64dff 6317573e 867c163f 95816cbf ffe64dff
  cdcccc3d dedd1d3f efee6ebf ffe64dff 1460c8bb ee68253f 01866cbf ffe64dff 82a7dbbd 8a0e2d3f 219c65bf ffe64dff
  77774fbe bcbb343f abaa5abf ffe64dff e12c95be 8d5d3c3f fc2a4cbf ffe64dff 1fd3bebe 07e1433f 71963abf ffe64dff
  4444e4be 33334b3f 666626bf ffe64dff 108b02bf 1b41523f 3a1410bf ffe64dff 406f10bf c8f7583f 9132f0be ffe64dff
  9a991bbf 44445f3f deddbdbe ffe64dff 04d523bf 9813653f 141d8abe ffe64dff 68ec28bf ce526a3f d9c52bbe ffe64dff
  abaa2abf efee6e3f 898888bd ffe64dff
end
buffer 10 576
write_buffer 10 0 hex
  0000803f 00000000 00000000 3acd133f 3acd133f 3acd133f 00000000 0000803f 00000000 3acd133f 3acd133f 3acd133f
  00000000 00000000 0000803f 3acd133f 3acd133f 3acd133f 0000803f 00000000 00000000 3acd133f 3acd13bf 3acd13bf
  00000080 000080bf 00000080 3acd133f 3acd13bf 3acd13bf 00000080 00000080 000080bf 3acd133f 3acd13bf 3acd13bf
  0000803f 00000000 00000000 3acd133f 3acd13bf 3acd133f 00000000 00000000 0000803f 3acd133f 3acd13bf 3acd133f
  00000080 000080bf 00000080 3acd133f 3acd13bf 3acd133f 0000803f 00000000 00000000 3acd133f 3acd133f 3acd13bf
  00000080 00000080 000080bf 3acd133f 3acd133f 3acd13bf 00000000 0000803f 00000000 3acd133f 3acd133f 3acd13bf
  000080bf 00000080 00000080 3acd13bf 3acd133f 3acd13bf 00000000 0000803f 00000000 3acd13bf 3acd133f 3acd13bf
  00000080 00000080 000080bf 3acd13bf 3acd133f 3acd13bf 000080bf 00000080 00000080 3acd13bf 3acd13bf 3acd133f
  00000080 000080bf 00000080 3acd13bf 3acd13bf 3acd133f 00000000 00000000 0000803f 3acd13bf 3acd13bf 3acd133f
  000080bf 00000080 00000080 3acd13bf 3acd133f 3acd133f 00000000 00000000 0000803f 3acd13bf 3acd133f 3acd133f
  00000000 0000803f 00000000 3acd13bf 3acd133f 3acd133f 000080bf 00000080 00000080 3acd13bf 3acd13bf 3acd13bf
  00000080 00000080 000080bf 3acd13bf 3acd13bf 3acd13bf 00000080 000080bf 00000080 3acd13bf 3acd13bf 3acd13bf
end
buffer 11 48
write_buffer 11 0 hex
  00000100 02000300 04000500 06000700 08000900 0a000b00 0c000d00 0e000f00 10001100 12001300 14001500 16001700
end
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
set raster.flags cull_back
set lighting.lights light0|light1
set normal.stream 10 12 24 f32 3
set vertex.flags lighting|local_viewer|separate_specular|normalize|per_pixel
set front_ambient.value 0.9 0.5 0.25 1
set front_diffuse.value 0.9 0.5 0.25 1
set front_specular.value 0.4 0.4 0.4 1
set front_shininess.value 32 0 0 1
set position.stream 10 0 24 f32 3
set draw.indices 11 0 u16
draw_indexed triangles 0 24
set depth.func less_equal
set raster.flags none
set normal.stream none 0 0 f32 4
set vertex.flags none
set color.value 0 0 0 0
set position.stream 8 0 16 f32 3
set color.stream 8 12 16 unorm8 4
set point.size 3
draw line_strip 0 73
swap

clear color|depth|stencil
set depth.func less
set raster.flags cull_back
set normal.stream 10 12 24 f32 3
set color.stream none 0 0 f32 4
set vertex.flags lighting|local_viewer|separate_specular|normalize|per_pixel
set position.stream 10 0 24 f32 3
draw_indexed triangles 0 24
set depth.func less_equal
set raster.flags none
set normal.stream none 0 0 f32 4
set vertex.flags none
set position.stream 8 0 16 f32 3
set color.stream 8 12 16 unorm8 4
draw line_strip 0 73
swap

