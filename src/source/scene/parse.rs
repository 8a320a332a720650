//! The values of options, from their text.

use clap::ValueEnum;
use glam::DVec3;

use super::geometry::curve::{Basis, Curve};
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
    let (name, points) = named(text);
    let basis = match name.as_str() {
        "hermite" => Basis::Hermite,
        "bezier" => Basis::Bezier,
        "b-spline" => Basis::BSpline,
        _ => bail!("expected hermite:POINTS, bezier:POINTS or b-spline:POINTS"),
    };
    Curve::new(basis, &points.split('/').map(point).collect::<Result<Vec<_>>>()?)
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
        _ => bail!("expected nearest, bilinear, trilinear, bicubic or anisotropic:N, with N from 1 to 16"),
    };
    Ok(TextureFilter { filters: Filters { magnify, minify, mipmap }, anisotropy })
}

pub fn antialias(text: &str) -> Result<Antialias> {
    let (name, count) = named(text);
    match (name.as_str(), count.parse()) {
        ("msaa", Ok(samples @ (2 | 4 | 8))) => Ok(Antialias::Multisample(samples)),
        ("ssaa", Ok(side @ 2..=4)) => Ok(Antialias::Supersample(side)),
        ("edges", _) if count.is_empty() => Ok(Antialias::Edges),
        _ => bail!("expected msaa:2, msaa:4, msaa:8, ssaa:2, ssaa:3, ssaa:4 or edges"),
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
    let (operation, shape) = (choice::<Operation>(next(""))?, choice::<Shape>(next(""))?);
    Ok(Csg { operation, shape, radius: within(0.01, 4.0)(next("0.75"))?, centre: point(next("0,0,0"))? })
}
