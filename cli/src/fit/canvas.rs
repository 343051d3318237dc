//! A picture to paint on.

use ab_glyph::{Font, FontRef, ScaleFont, point};
use anyhow::Result;

const FONT: &[u8] = include_bytes!("../../../assets/fonts/Inter-Regular.otf");

pub type Colour = [u8; 3];

pub struct Canvas {
    width: usize,
    pixels: Vec<Colour>,
    font: FontRef<'static>,
}

impl Canvas {
    pub fn new(width: usize, height: usize, colour: Colour) -> Result<Self> {
        Ok(Self {
            width,
            pixels: vec![colour; width * height],
            font: FontRef::try_from_slice(FONT)?,
        })
    }

    /// Covers a pixel by a share from 0 to 1. What lies outside is left out.
    pub fn paint(&mut self, x: usize, y: usize, colour: Colour, share: f32) {
        if let Some(pixel) = self
            .pixels
            .get_mut(y * self.width + x)
            .filter(|_| x < self.width)
        {
            *pixel = blend(*pixel, colour, share);
        }
    }

    /// Writes a line from `x`, on the baseline `y`. An `anchor` of 1 puts its end there instead.
    pub fn write(
        &mut self,
        text: &str,
        [x, y]: [usize; 2],
        size: f32,
        anchor: f32,
        colour: Colour,
    ) {
        let font = self.font.clone().into_scaled(size);
        let advance = |letter| font.h_advance(font.glyph_id(letter));
        let mut x = x as f32 - anchor * text.chars().map(advance).sum::<f32>();
        for letter in text.chars() {
            let glyph = font
                .glyph_id(letter)
                .with_scale_and_position(size, point(x, y as f32));
            if let Some(outline) = font.outline_glyph(glyph) {
                let corner = outline.px_bounds().min;
                outline.draw(|across, down, share| {
                    self.paint(
                        corner.x as usize + across as usize,
                        corner.y as usize + down as usize,
                        colour,
                        share,
                    );
                });
            }
            x += advance(letter);
        }
    }

    pub fn to_png(&self) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(
            &mut bytes,
            self.width as u32,
            (self.pixels.len() / self.width) as u32,
        );
        encoder.set_color(png::ColorType::Rgb);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(self.pixels.as_flattened())?;
        writer.finish()?;
        Ok(bytes)
    }
}

pub fn blend(from: Colour, to: Colour, share: f32) -> Colour {
    let mix =
        |from: u8, to: u8| f32::from(from) + (f32::from(to) - f32::from(from)) * share.min(1.0);
    std::array::from_fn(|part| mix(from[part], to[part]).round() as u8)
}
