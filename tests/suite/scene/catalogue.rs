//! What the gallery shows.

/// A heading, a sentence, and for each technique its trace, its scene and any key that it runs with.
type Section = (&'static str, &'static str, &'static [(&'static str, &'static str, &'static str)]);

#[rustfmt::skip]
pub const SECTIONS: &[Section] = &[
    ("Shading", "Light is worked out once a triangle, once a vertex, or once a pixel in the fragment stage.", &[
        ("flat.frb", "sphere --detail 10 --shading flat", ""),
        ("gouraud.frb", "sphere --detail 10 --shading gouraud", ""),
        ("blinn-phong.frb", "sphere --detail 10 --shading phong", ""),
        ("phong.frb", "sphere --detail 10 --shading phong --highlights phong", ""),
    ]),
    ("Maps", "Normal and height maps bend only the light; displacement moves the vertices, and so the outline.", &[
        ("normal-map.frb", "torus --detail 16 --bump normal --texture-size 64", ""),
        ("height-map.frb", "torus --detail 16 --bump height --texture-size 64", ""),
        ("displacement.frb", "sphere --displace 0.2 --texture-size 64", ""),
        ("light-map.frb", "torus --detail 16 --light-map --texture-size 64", ""),
        ("sphere-map.frb", "torus --detail 20 --reflect 0.8 --environment sphere --texture-size 64", ""),
        ("cube-map.frb", "torus --detail 20 --reflect 0.8 --environment cube --texture-size 64", ""),
        ("solid-texture.frb", "cube --csg difference:sphere --detail 12 --texture marble --texture-size 96", ""),
    ]),
    ("Filtering", "The floor is minified toward the horizon, and the bricks are magnified. A ripmap takes four times the memory\n\
      of its first level, and helps most while the floor runs along s or t. EWA follows the footprint at any angle.\n\
      The reference averages bilinear reads over a square pixel, which counts against the Gaussian of EWA and against bicubic.", &[
        ("nearest.frb", "plane --shading gouraud --detail 1 --eye 0,0.1,0.7 --texture checker --texture-size 64 --repeat 6 --filter nearest", ""),
        ("trilinear.frb", "plane --shading gouraud --detail 1 --eye 0,0.1,0.7 --texture checker --texture-size 64 --repeat 6", ""),
        ("anisotropic.frb", "plane --shading gouraud --detail 1 --eye 0,0.1,0.7 --texture checker --texture-size 64 --repeat 6 --filter anisotropic:16", ""),
        ("ripmap.frb", "plane --shading gouraud --detail 1 --eye 0,0.1,0.7 --texture checker --texture-size 64 --repeat 6 --filter ripmap", ""),
        ("ewa.frb", "plane --shading gouraud --detail 1 --eye 0,0.1,0.7 --texture checker --texture-size 64 --repeat 6 --filter ewa", ""),
        ("trilinear-turned.frb", "plane --shading gouraud --detail 1 --eye 0.5,0.1,0.5 --texture checker --texture-size 64 --repeat 6", ""),
        ("ripmap-turned.frb", "plane --shading gouraud --detail 1 --eye 0.5,0.1,0.5 --texture checker --texture-size 64 --repeat 6 --filter ripmap", ""),
        ("ewa-turned.frb", "plane --shading gouraud --detail 1 --eye 0.5,0.1,0.5 --texture checker --texture-size 64 --repeat 6 --filter ewa", ""),
        ("bilinear.frt", "cube --shading gouraud --eye 0.3,0.3,1.3 --texture bricks --texture-size 32 --filter bilinear", ""),
        ("bicubic.frt", "cube --shading gouraud --eye 0.3,0.3,1.3 --texture bricks --texture-size 32 --filter bicubic", ""),
    ]),
    ("Antialiasing", "Multisampling shades once a pixel, supersampling once a sample; the edge filter needs no samples.\n\
      Temporal antialiasing takes one sample a frame and blends it into a history, so whatever moves leaves ghosts.", &[
        ("aliased.frt", "icosahedron", ""),
        ("msaa-2.frt", "icosahedron --antialias msaa:2", ""),
        ("msaa-4.frt", "icosahedron --antialias msaa:4", ""),
        ("msaa-8.frt", "icosahedron --antialias msaa:8", ""),
        ("ssaa-2.frt", "icosahedron --antialias ssaa:2", ""),
        ("edge-filter.frt", "icosahedron --antialias edges", ""),
        ("temporal.frb", "icosahedron --antialias temporal --frames 16", ""),
        ("ghosts.frb", "icosahedron --antialias temporal --frames 8 --camera-path hermite:0,1,3.4/0,0,3/2,2,6/2,1,3", ""),
    ]),
    ("Shadows", "The first two fall on the floor alone. The second and the last render to a texture first.", &[
        ("planar-shadow.frb", "torus --detail 16 --light point:-3,1.7,0.6 --light sun:1,1,2:0.3,0.3,0.3 --shadows planar", ""),
        ("projected-shadow.frb", "torus --detail 16 --light point:-3,1.7,0.6 --light sun:1,1,2:0.3,0.3,0.3 --shadows projected --shadow-size 256", ""),
        ("shadow-volumes.frb", "torus --detail 16 --light point:-3,1.7,0.6 --light sun:1,1,2:0.3,0.3,0.3 --shadows volumes", ""),
        ("shadow-map.frb", "torus --detail 16 --light point:-3,1.7,0.6 --light sun:1,1,2:0.3,0.3,0.3 --shadows map --shadow-size 256", ""),
    ]),
    ("Geometry", "Firmware tessellates the patches, and the stencil unit carves the solids.", &[
        ("bezier-patch.frt", "bezier-surface --patches --detail 16", ""),
        ("b-spline-patches.frt", "b-spline-surface --patches --detail 6", ""),
        ("curve.frt", "octahedron --detail 12 --curve b-spline:0,-1,1/1,-1,0/0,-0.6,-1.4/-1.6,-0.3,0/0,0,1.7/1.6,0.3,0/0,0.6,-1.4/-1,1,0/0,1,1", ""),
        ("fitted-curve.frt", "nothing --eye 0,0,3 --detail 24 --curve fit:3:-1.1,-0.7,0/-0.8,0.2,0/-0.55,0.3,0/-0.3,0.5,0/0,-0.1,0/0.3,-0.2,0/0.55,-0.6,0/0.8,-0.1,0/1.1,0.7,0", ""),
        ("intersection.frb", "cube --detail 12 --csg intersection:sphere", ""),
        ("difference.frb", "sphere --detail 12 --csg difference:cube:1:0.5,0.5,0.5", ""),
        ("painter.frb", "torus --detail 12 --order back-to-front --no-depth-test", ""),
        ("blending.frb", "sphere --detail 12 --opacity 0.5 --floor checker --texture-size 32", ""),
    ]),
    ("Distance fields", "The host meshes the field, and the reference marches rays through the field itself, so the dB show the mesh's error.", &[
        ("field-coarse.frb", "field --detail 12 --antialias msaa:4", ""),
        ("field-fine.frb", "field --detail 32 --antialias msaa:4", ""),
    ]),
    ("Precision", "These are keys of the chip, so they apply to any trace.", &[
        ("whole-pixels.frb", "torus --detail 16", "precision.subpixel_bits=0"),
        ("coarse-depth.frb", "cube --detail 12 --csg union:sphere", "precision.depth_bits=8"),
        ("dither.frb", "sphere --detail 10", "precision.color_bits=16"),
        ("affine.frb", "cube --eye 1,0.9,1.5 --fov 60 --texture checker --texture-size 64", "precision.perspective=false"),
    ]),
];

/// The scenes on which the ray tracer's accelerators are compared, each with the name of its picture.
pub const TRACED: &[(&str, &str)] = &[("small-triangles", "torus --detail 64"), ("slivers", "cone --detail 256")];
pub const ACCELERATORS: [&str; 3] = ["bvh", "grid", "kd-tree"];
