//! PNG pictures of one sample. The y axis points up.

use std::io;

use crate::plot::ramp;

type Colour = [u8; 3];

/// They differ in lightness too, so they survive any colour blindness and a grey print.
const TERRAIN_COLOURS: [Colour; 6] =
    [[240, 228, 196], [148, 205, 238], [32, 128, 192], [16, 16, 16], [255, 255, 255], [213, 94, 0]];
const COAST: u8 = 3;
const WHITE: u8 = 4;
const MARKER: u8 = 5;

const PATH_SHADES: usize = 64;

/// What covers a cell of a flooded surface.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Terrain {
    /// Above the water level.
    Land,
    /// Below the water level, but cut off from the source.
    Lake,
    /// Joined to the source.
    Ocean,
}

/// A picture of one sample.
#[derive(Clone, Debug)]
pub struct Picture {
    width: usize,
    height: usize,
    palette: Vec<Colour>,
    /// Indices into the palette, from the bottom row up.
    pixels: Vec<u8>,
}

impl Picture {
    /// A flooded square of `size` cells a side, with its coastline and a dot on the `source`.
    ///
    /// A cell takes the most whole pixels that keep the side within `pixels`, and at least one.
    pub fn flood(
        size: usize,
        source: (usize, usize),
        terrain: impl Fn(usize, usize) -> Terrain,
        pixels: usize,
    ) -> Self {
        let scale = (pixels / size.max(1)).max(1);
        let side = size * scale;
        let (before, after) = ((scale / 10).min(2), (scale / 6).clamp(1, 2));
        let at = |x: usize, y: usize| terrain(x.min(side - 1) / scale, y.min(side - 1) / scale);
        let colour = |x: usize, y: usize| {
            let (xs, ys) = ([x.saturating_sub(before), x + after], [y.saturating_sub(before), y + after]);
            let wet =
                xs.iter().flat_map(|&x| ys.map(|y| at(x, y))).filter(|&cell| cell == Terrain::Ocean).count();
            if wet % 4 == 0 { at(x, y) as u8 } else { COAST }
        };
        let pixels = (0..side * side).map(|index| colour(index % side, index / side)).collect();
        let mut picture = Self { width: side, height: side, palette: TERRAIN_COLOURS.to_vec(), pixels };
        picture.mark((source.0 * scale + scale / 2, source.1 * scale + scale / 2));
        picture
    }

    /// A walk of diagonal steps through `sites`, shaded from dark to light, with a dot on its start.
    ///
    /// The line joins the middles of the steps, so that it does not touch itself at a site that it passes twice.
    /// The longer side is at most `pixels`.
    pub fn path(sites: &[(i64, i64)], pixels: usize) -> Self {
        let middles: Vec<(i64, i64)> =
            sites.windows(2).map(|step| (step[0].0 + step[1].0, step[0].1 + step[1].1)).collect();
        let bounds = |axis: fn(&(i64, i64)) -> i64| {
            let (low, high) =
                (middles.iter().map(axis).min().unwrap_or(0), middles.iter().map(axis).max().unwrap_or(0));
            (low, ((high - low) / 2) as f64)
        };
        let ((left, across), (bottom, up)) = (bounds(|middle| middle.0), bounds(|middle| middle.1));
        let margin = pixels / 40 + 1;
        let scale = pixels.saturating_sub(2 * margin + 1) as f64 / across.max(up).max(1.0);
        // Whole pixels keep the gaps between the lines even.
        let scale = if scale >= 2.0 { scale.floor() } else { scale };
        let offset = |cells: f64| margin + (cells * scale) as usize;
        let pixel =
            |&(x, y): &(i64, i64)| (offset(((x - left) / 2) as f64), offset(((y - bottom) / 2) as f64));

        let (width, height) = (offset(across) + margin + 1, offset(up) + margin + 1);
        let palette = TERRAIN_COLOURS
            .into_iter()
            .chain((0..PATH_SHADES).map(|shade| ramp(shade as f64 / PATH_SHADES as f64)))
            .collect();
        let mut picture = Self { width, height, palette, pixels: vec![WHITE; width * height] };
        let thickness =
            if scale >= 2.0 { (0.5 * scale).round() as usize } else { pixels / 500 }.clamp(1, margin);
        for (index, pair) in middles.windows(2).enumerate() {
            let (from, to) = (pixel(&pair[0]), pixel(&pair[1]));
            let span = |a: usize, b: usize| a.min(b) - thickness / 2..a.max(b) - thickness / 2 + thickness;
            let shade = (TERRAIN_COLOURS.len() + index * PATH_SHADES / middles.len()) as u8;
            for y in span(from.1, to.1) {
                picture.pixels[y * width..][span(from.0, to.0)].fill(shade);
            }
        }
        if let Some(first) = middles.first() {
            picture.mark(pixel(first));
        }
        picture
    }

    /// The width and height in pixels.
    pub fn dimensions(&self) -> (usize, usize) {
        (self.width, self.height)
    }

    /// The bytes of a PNG file that carries `description` as text. An empty picture is an error.
    pub fn png(&self, description: &str) -> io::Result<Vec<u8>> {
        let mut file = Vec::new();
        let mut encoder = png::Encoder::new(&mut file, self.width as u32, self.height as u32);
        encoder.set_color(png::ColorType::Indexed);
        encoder.set_palette(self.palette.concat());
        encoder.set_filter(png::Filter::NoFilter);
        encoder.add_itxt_chunk("Description".to_owned(), description.to_owned())?;
        let mut writer = encoder.write_header()?;
        writer.write_image_data(&self.pixels.rchunks(self.width).collect::<Vec<_>>().concat())?;
        writer.finish()?;
        Ok(file)
    }

    /// A dot in a white ring.
    fn mark(&mut self, (centre_x, centre_y): (usize, usize)) {
        let radius = self.width.max(self.height) / 110;
        for (radius, colour) in [(radius + radius / 3, WHITE), (radius, MARKER)] {
            for y in centre_y.saturating_sub(radius)..(centre_y + radius).min(self.height) {
                for x in centre_x.saturating_sub(radius)..(centre_x + radius).min(self.width) {
                    if x.abs_diff(centre_x).pow(2) + y.abs_diff(centre_y).pow(2) < radius * radius {
                        self.pixels[y * self.width + x] = colour;
                    }
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The decoded file as one character a pixel, top row first.
    fn sketch(picture: &Picture) -> Vec<String> {
        let mut reader =
            png::Decoder::new(io::Cursor::new(picture.png("test").unwrap())).read_info().unwrap();
        let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
        let width = reader.next_frame(&mut pixels).unwrap().width as usize;
        let character = |&index: &u8| char::from(*b".o~# @".get(usize::from(index)).unwrap_or(&b'+'));
        pixels.chunks(width).map(|row| row.iter().map(character).collect()).collect()
    }

    #[test]
    fn the_coast_runs_along_the_ocean_and_not_round_lakes() {
        let terrain = |x, y| match (x, y) {
            (0, _) => Terrain::Ocean,
            (2, 0) => Terrain::Lake,
            _ => Terrain::Land,
        };
        let rows = sketch(&Picture::flood(3, (0, 0), terrain, 7));
        assert_eq!(rows, ["~#....", "~#....", "~#....", "~#....", "~#..oo", "~#..oo"]);
    }

    #[test]
    fn a_path_joins_the_middles_of_its_steps() {
        let rows = sketch(&Picture::path(&[(0, 0), (1, 1), (2, 0), (1, -1)], 5));
        assert_eq!(rows, ["     ", " +++ ", "   + ", "   + ", "     "]);
    }
}
