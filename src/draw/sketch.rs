//! Solids as SVG, seen from far away.

use std::f64::consts::TAU;
use std::fmt::Write;

use nalgebra::{Point2, Point3, Rotation3, Vector2, Vector3};

use super::solid::{Form, SIDES, Solid, box_around};

/// The number of shades between a face in the dark and one in full light.
const SHADES: u8 = 8;

/// Red, green and blue, from 0 to 255.
pub type Colour = Vector3<f64>;

pub fn hex(colour: &Colour) -> String {
    format!("rgb({:.0},{:.0},{:.0})", colour.x, colour.y, colour.z)
}

/// An orthographic camera.
pub struct Camera {
    /// Takes the world's axes to right, down and away.
    turn: Rotation3<f64>,
    scale: f64,
    shift: Vector2<f64>,
}

impl Camera {
    /// Looks along `heading` and down by `tilt`, and fits the points into a picture of this size.
    pub fn new(heading: f64, tilt: f64, points: &[Point3<f64>], size: Vector2<f64>) -> Self {
        let away = Vector3::new(
            heading.cos() * tilt.cos(),
            heading.sin() * tilt.cos(),
            -tilt.sin(),
        );
        let right = Vector3::new(heading.sin(), -heading.cos(), 0.0);
        let turn = Rotation3::from_basis_unchecked(&[right, away.cross(&right), away]).inverse();
        let (centre, half) = box_around(points.iter().map(|point| turn * point));
        let scale = 0.47 * size.component_div(&half.xy().add_scalar(1e-9)).min();
        Self {
            turn,
            scale,
            shift: size / 2.0 - centre.xy().coords * scale,
        }
    }

    pub fn project(&self, point: &Point3<f64>) -> Point2<f64> {
        (self.turn * point).xy() * self.scale + self.shift
    }

    pub fn depth(&self, point: &Point3<f64>) -> f64 {
        (self.turn * point).z
    }

    /// A solid in the world's frame. A sphere takes its shading from the gradient `#shine`.
    pub fn draw(&self, solid: &Solid, colour: &Colour) -> String {
        let faces = match &solid.form {
            Form::Sphere => {
                let (at, radius) = (
                    self.project(&solid.bound.centre),
                    solid.bound.radius * self.scale,
                );
                let circle = format!(
                    r#"<circle cx="{:.1}" cy="{:.1}" r="{radius:.1}""#,
                    at.x, at.y
                );
                return format!(
                    r#"{circle} fill="{}"/>{circle} fill="url(#shine)"/>"#,
                    hex(colour)
                );
            }
            Form::Box => prism(
                &[[1.0, 1.0], [-1.0, 1.0], [-1.0, -1.0], [1.0, -1.0]],
                &solid.half,
            ),
            Form::Cylinder => {
                let angles = (0..SIDES).map(|side| TAU * f64::from(side) / f64::from(SIDES));
                prism(
                    &angles.map(|it| [it.cos(), it.sin()]).collect::<Vec<_>>(),
                    &solid.half,
                )
            }
            Form::Mesh(mesh) => {
                let corner = |index: u32| Point3::from(mesh.vertices[index as usize]);
                mesh.triangles
                    .iter()
                    .map(|triangle| triangle.map(corner).to_vec())
                    .collect()
            }
        };
        let mut svg = String::new();
        for (shade, outline) in (0..SHADES).zip(self.outlines(solid, &faces)) {
            let paint = hex(&(colour * (0.58 + 0.42 * f64::from(shade) / f64::from(SHADES - 1))));
            if !outline.is_empty() {
                let _ = write!(
                    svg,
                    r#"<path d="{outline}" fill="{paint}" stroke="{paint}"/>"#
                );
            }
        }
        svg
    }

    /// The path data of the visible faces, shade by shade.
    fn outlines(&self, solid: &Solid, faces: &[Vec<Point3<f64>>]) -> Vec<String> {
        let normal = |face: &[Point3<f64>]| {
            self.turn * (solid.pose * (face[1] - face[0]).cross(&(face[2] - face[0])))
        };
        // Only a closed surface hides its far side, and there the two sides' areas cancel.
        let is_mesh = matches!(solid.form, Form::Mesh(_));
        let net: Vector3<f64> = faces.iter().map(|face| normal(face)).sum();
        let is_open = is_mesh && net.norm() > 1e-3 * solid.bound.radius.powi(2);
        // Corners of a fine mesh merge on a coarse grid, so that the picture stays small.
        let grid = if is_mesh {
            (faces.len() as f64 / 30.0).sqrt().clamp(0.5, 4.0)
        } else {
            0.1
        };
        let light = Vector3::new(-0.35, -0.75, -0.56);
        let mut outlines = vec![String::new(); SHADES.into()];
        for face in faces {
            let normal = normal(face).normalize();
            let snap = |corner| {
                self.project(&(solid.pose * corner))
                    .map(|it| (it / grid).round() * grid)
            };
            let mut corners: Vec<_> = face.iter().map(snap).collect();
            let area = (corners[1] - corners[0]).perp(&(corners[2] - corners[0]));
            if (is_mesh && area == 0.0) || !(normal.z < 0.0 || is_open) {
                continue;
            }
            if area > 0.0 && is_mesh {
                corners.reverse();
            }
            let lit =
                (0.5 - 0.5 * normal.dot(&light) * normal.z.signum()).powi(2) * f64::from(SHADES);
            let outline =
                &mut outlines[(1..SHADES).filter(|&shade| f64::from(shade) < lit).count()];
            for (index, corner) in corners.iter().enumerate() {
                let [x, y] = [corner.x, corner.y].map(|it| (it * 10.0).round() / 10.0);
                let _ = write!(outline, "{}{x} {y}", if index == 0 { 'M' } else { ' ' });
            }
            outline.push('z');
        }
        outlines
    }
}

/// The faces of an upright prism over an anticlockwise outline, stretched to fill a box.
fn prism(outline: &[[f64; 2]], half: &Vector3<f64>) -> Vec<Vec<Point3<f64>>> {
    let corner = |[x, y]: [f64; 2], z| Point3::from(half.component_mul(&Vector3::new(x, y, z)));
    let edges = outline.iter().zip(outline.iter().cycle().skip(1));
    let sides = edges.map(|(&a, &b)| {
        vec![
            corner(a, -1.0),
            corner(b, -1.0),
            corner(b, 1.0),
            corner(a, 1.0),
        ]
    });
    let top = outline.iter().map(|&at| corner(at, 1.0)).collect();
    let bottom = outline.iter().rev().map(|&at| corner(at, -1.0)).collect();
    sides.chain([top, bottom]).collect()
}
