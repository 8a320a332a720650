fillrate 1
image 1 surface rgba8 200x150x1
image 2 surface depth24_stencil8 200x150x1
buffer 8 544
write_buffer 8 0 hex
  02c48bbf c94435bf 00000000 ffe64dff 303880bf 4800acbe 00000000 ffe64dff 3f4b69bf 3c4f3abd 00000000 ffe64dff
  dc1952bf d6cd2e3e 00000000 ffe64dff 70dd3abf 8adfa33e 00000000 ffe64dff 369723bf 51edd13e 00000000 ffe64dff
  67480cbf 9c5de53e 00000000 ffe64dff 7be4e9be c4fde13e 00000000 ffe64dff e52bbbbe 259bcb3e 00000000 ffe64dff
  81698cbe 1a03a63e 00000000 ffe64dff 833f3bbe fd056a3e 00000000 ffe64dff 6a44bbbd b3a0f13d 00000000 ffe64dff
  e75031a0 e750b123 00000000 ffe64dff 6a44bb3d b3a0f1bd 00000000 ffe64dff 833f3b3e fd056abe 00000000 ffe64dff
  81698c3e 1a03a6be 00000000 ffe64dff e52bbb3e 259bcbbe 00000000 ffe64dff 7be4e93e c4fde1be 00000000 ffe64dff
  67480c3f 9c5de5be 00000000 ffe64dff 3697233f 51edd1be 00000000 ffe64dff 70dd3a3f 8adfa3be 00000000 ffe64dff
  dc19523f d6cd2ebe 00000000 ffe64dff 3f4b693f 3c4f3a3d 00000000 ffe64dff 3038803f 4800ac3e 00000000 ffe64dff
  02c48b3f c944353f 00000000 ffe64dff cdcc8cbf 333333bf 00000000 ffffffff cdcc4cbf cdcc4c3e 00000000 ffffffff
  cdcc0cbf 9a99993e 00000000 ffffffff 9a9999be 0000003f 00000000 ffffffff 00000000 cdccccbd 00000000 ffffffff
  9a99993e cdcc4cbe 00000000 ffffffff cdcc0c3f 9a9919bf 00000000 ffffffff cdcc4c3f cdccccbd 00000000 ffffffff
  cdcc8c3f 3333333f 00000000 ffffffff
end
set target.color 1 0 0
set target.depth 2 0 0
set clear.color 0.16 0.18 0.22 1
clear color|depth|stencil
set transform.clip 159631593.1911748052 0 0 0 0 212842124.2548997104 0 0 0 0 -67092480 181147238.400000006 0 0 -67108864 201326592
set transform.eye 1 0 0 0 0 1 0 0 0 0 1 -3 0 0 0 1
set light0.position -0.5003002703 0.7204323893 0.4802882595 0
set light0.diffuse 0.8 0.78 0.74
set light0.specular 0.8 0.78 0.74
set light1.position 0.8900427176 0.0988936352 0.4450213588 0
set light1.diffuse 0.32 0.34 0.38
set light1.specular 0.32 0.34 0.38
set depth.func less_equal
set pixel.flags depth_test|depth_write
set lighting.lights light0|light1
set color.value 0 0 0 0
set position.stream 8 0 16 f32 3
set color.stream 8 12 16 unorm8 4
set point.size 3
draw line_strip 0 25
set color.stream none 0 0 f32 4
set color.stream 8 12 16 unorm8 4
draw points 25 9
swap

clear color|depth|stencil
set color.stream none 0 0 f32 4
set color.stream 8 12 16 unorm8 4
draw line_strip 0 25
set color.stream none 0 0 f32 4
set color.stream 8 12 16 unorm8 4
draw points 25 9
swap

