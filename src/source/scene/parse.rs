//! The values of options, from their text.

use clap::ValueEnum;
use glam::DVec3;

use super::geometry::curve::{Basis, Curve, Spline};
use super::geometry::field::{Primitive, Term};
use super::geometry::fit::Fit;
use super::geometry::subdivide::Scheme;
use super::options::{Antialias, Csg, Light, Operation, Shape, TextureFilter};
use crate::chip::command::{Filter, Filters, MAX_IMAGE_SIDE, MipFilter};
use crate::error::{Error, Result, bail};

pub fn within(least: f64, most: f64) -> impl Fn(&str) -> Result<f64> + Clone {
    move |text| match text.trim().parse() {
        Ok(number) if (least..=most).contains(&number) => Ok(number),
        _ => bail!("expected a number from {least} to {most}, not `{text}`"),
    }
}

fn triple(text: &str, least: f64, most: f64) -> Result<DVec3> {
    match text.split(',').map(within(least, most)).collect::<Result<Vec<_>>>()?[..] {
        [x, y, z] => Ok(DVec3::new(x, y, z)),
        _ => bail!("expected three numbers with commas between them, not `{text}`"),
    }
}

pub fn point(text: &str) -> Result<DVec3> {
    triple(text, -1000.0, 1000.0)
}

pub fn color(text: &str) -> Result<DVec3> {
    triple(text, 0.0, 1.0)
}

pub fn size(text: &str) -> Result<[u32; 2]> {
    let side = |text: &str| text.parse().ok().filter(|side| (1..=MAX_IMAGE_SIDE).contains(side));
    match text.split_once(['x', 'X']).map(|(width, height)| (side(width), side(height))) {
        Some((Some(width), Some(height))) => Ok([width, height]),
        _ => bail!("expected a size such as 640x480, with sides of 1 to {MAX_IMAGE_SIDE}"),
    }
}

/// A lower-case name, and what follows its colon.
fn named(text: &str) -> (String, &str) {
    let (name, rest) = text.split_once(':').unwrap_or((text, ""));
    (name.to_lowercase().replace('é', "e"), rest)
}

fn choice<T: ValueEnum>(text: &str) -> Result<T> {
    T::from_str(text, true).map_err(|_| Error::new(format_args!("expected one of {}, not `{text}`", names::<T>())))
}

pub fn names<T: ValueEnum>() -> String {
    let values = T::value_variants().iter().filter_map(T::to_possible_value);
    values.map(|value| value.get_name().to_owned()).collect::<Vec<_>>().join(", ")
}

pub fn curve(text: &str) -> Result<Curve> {
    let (name, rest) = named(text);
    let points = |text: &str| text.split('/').map(point).collect::<Result<Vec<_>>>();
    let basis = match (name.as_str(), rest.split_once(':')) {
        ("hermite", _) => Basis::Hermite,
        ("bezier", _) => Basis::Bezier,
        ("b-spline", _) => Basis::BSpline,
        ("fit", Some((degree, rest))) => {
            let Ok(degree) = degree.parse() else { bail!("expected a whole number for the degree, not `{degree}`") };
            return Fit::new(degree, points(rest)?).map(Curve::Fit);
        }
        _ => bail!("expected hermite:POINTS, bezier:POINTS, b-spline:POINTS or fit:DEGREE:POINTS"),
    };
    Spline::new(basis, &points(rest)?).map(Curve::Spline)
}

/// `[OPERATION:]SHAPE:SIZE[:X,Y,Z[:BLEND]]`
pub fn field_term(text: &str) -> Result<Term> {
    let (first, rest) = named(text);
    let (operation, text) = choice::<Operation>(&first).map_or((Operation::Union, text), |operation| (operation, rest));
    let (shape, rest) = named(text);
    let mut parts = rest.splitn(3, ':');
    let size = parts.next().filter(|size| !size.is_empty());
    let size = size.iter().flat_map(|size| size.split(',')).map(within(0.001, 1000.0)).collect::<Result<Vec<_>>>()?;
    let primitive = match (shape.as_str(), &size[..]) {
        ("sphere", &[radius]) => Primitive::Sphere { radius },
        ("box", &[half_side]) => Primitive::Box { half_sides: DVec3::splat(half_side) },
        ("box", &[x, y, z]) => Primitive::Box { half_sides: DVec3::new(x, y, z) },
        ("torus", &[ring, tube]) => Primitive::Torus { ring, tube },
        _ => bail!(
            "expected sphere:RADIUS, box:X,Y,Z or torus:RING,TUBE, perhaps after union:, intersection: or difference:"
        ),
    };
    let centre = point(parts.next().unwrap_or("0,0,0"))?;
    Ok(Term { operation, primitive, centre, blend: within(0.0, 1000.0)(parts.next().unwrap_or("0"))? })
}

pub fn light(text: &str) -> Result<Light> {
    let (kind, rest) = named(text);
    let (place, tint) = rest.split_once(':').unwrap_or((rest, "1,1,1"));
    let position = match kind.as_str() {
        "point" => point(place)?.extend(1.0),
        "sun" => point(place)?.try_normalize().ok_or_else(|| Error::new("0,0,0 is no direction"))?.extend(0.0),
        _ => bail!("expected point:X,Y,Z or sun:X,Y,Z"),
    };
    Ok(Light { position, color: color(tint)? })
}

pub fn filter(text: &str) -> Result<TextureFilter> {
    let (name, count) = named(text);
    let (magnify, minify, mipmap, anisotropy) = match (name.as_str(), count, count.parse()) {
        ("nearest", "", _) => (Filter::Nearest, Filter::Nearest, MipFilter::Off, 1),
        ("bilinear", "", _) => (Filter::Linear, Filter::Linear, MipFilter::Off, 1),
        ("trilinear", "", _) => (Filter::Linear, Filter::Linear, MipFilter::Linear, 1),
        ("bicubic", "", _) => (Filter::Bicubic, Filter::Linear, MipFilter::Linear, 1),
        ("anisotropic", "", _) => (Filter::Linear, Filter::Linear, MipFilter::Linear, 16),
        ("anisotropic", _, Ok(probes @ 1..=16)) => (Filter::Linear, Filter::Linear, MipFilter::Linear, probes),
        ("ripmap", "", _) => (Filter::Linear, Filter::Linear, MipFilter::Linear, 1),
        ("ewa", "", _) => (Filter::Linear, Filter::Ewa, MipFilter::Nearest, 8),
        ("ewa", _, Ok(texels @ 16..=256)) if texels % 16 == 0 => {
            (Filter::Linear, Filter::Ewa, MipFilter::Nearest, texels / 16)
        }
        ("ewa", ..) => bail!("expected ewa or ewa:N, with N texels a pixel: 16, 32, 48 and so on up to 256"),
        _ => bail!("expected nearest, bilinear, trilinear, bicubic, ripmap, ewa or anisotropic:N, with N from 1 to 16"),
    };
    Ok(TextureFilter { filters: Filters { magnify, minify, mipmap }, anisotropy, has_ripmaps: name == "ripmap" })
}

pub fn antialias(text: &str) -> Result<Antialias> {
    let (name, count) = named(text);
    match (name.as_str(), count.parse()) {
        ("msaa", Ok(samples @ (2 | 4 | 8))) => Ok(Antialias::Multisample(samples)),
        ("ssaa", Ok(side @ 2..=4)) => Ok(Antialias::Supersample(side)),
        ("edges", _) if count.is_empty() => Ok(Antialias::Edges),
        ("temporal", _) if count.is_empty() => Ok(Antialias::Temporal),
        _ => bail!("expected msaa:2, msaa:4, msaa:8, ssaa:2, ssaa:3, ssaa:4, edges or temporal"),
    }
}

pub fn subdivision(text: &str) -> Result<(Scheme, u32)> {
    let (name, levels) = named(text);
    match (name.as_str(), levels.parse()) {
        ("loop", Ok(levels)) => Ok((Scheme::Loop, levels)),
        ("catmull-clark", Ok(levels)) => Ok((Scheme::CatmullClark, levels)),
        _ => bail!("expected loop:N or catmull-clark:N"),
    }
}

pub fn csg(text: &str) -> Result<Csg> {
    let mut parts = text.splitn(4, ':');
    let mut next = |default| parts.next().unwrap_or(default);
    let operation = choice::<Operation>(next(""))?;
    let shape = choice::<Shape>(next(""))?;
    Ok(Csg { operation, shape, radius: within(0.01, 4.0)(next("0.75"))?, centre: point(next("0,0,0"))? })
}
