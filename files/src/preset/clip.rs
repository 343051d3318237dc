//! Audio inside a preset: a table of `rate`, `step` and `flac`, which is a FLAC file in base64.

use std::io::Cursor;
use std::panic::catch_unwind;

use antinode_dsp::texture::Clip;
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use flacenc::component::BitRepr;
use flacenc::error::Verify;
use symphonia::core::formats::{FormatReader, TrackType};
use symphonia::core::io::MediaSourceStream;
use toml::Value;

use super::fields::{Field, Fields, number, table};
use crate::Result;

const LINE_BYTES: usize = 90;
const BITS: usize = 16;
/// 24 dB over full scale. Far louder audio would overload a voice.
pub(super) const LOUDEST: f32 = 16.0;

impl Field for Clip {
    const EXPECTED: &'static str = "a table of `rate`, `step` and `flac`";

    fn read(value: Value, name: &str) -> Result<Option<Self>> {
        let Some(mut fields) = Fields::read(value, name)? else {
            return Ok(None);
        };
        let rate_hz = fields.within("rate", Clip::RATES_HZ)?;
        let step = fields.within("step", Clip::STEPS)?;
        let mut text: String = fields.required("flac")?;
        text.retain(|c| !c.is_whitespace());
        let Some(steps) = STANDARD.decode(text).ok().and_then(decode) else {
            let most = Clip::MOST_SAMPLES;
            let complaint = format!("is damaged, or has more than {most} samples");
            return Err(fields.fault("flac", &complaint));
        };
        let clip = Clip::from_steps(steps, step, rate_hz);
        if peak(&clip) > LOUDEST {
            let complaint =
                format!("is {step}, which takes the audio past {LOUDEST} times full scale");
            return Err(fields.fault("step", &complaint));
        }
        fields.finish()?;
        Ok(Some(clip))
    }
}

pub(super) fn peak(clip: &Clip) -> f32 {
    clip.samples().fold(0.0, |peak, x| x.abs().max(peak))
}

/// Some damage makes the decoder panic, which must not take a DAW down.
fn decode(bytes: Vec<u8>) -> Option<Vec<i16>> {
    catch_unwind(|| decode_unguarded(bytes)).ok()?
}

fn decode_unguarded(bytes: Vec<u8>) -> Option<Vec<i16>> {
    if bytes.is_empty() {
        return Some(Vec::new());
    }
    let source = MediaSourceStream::new(Box::new(Cursor::new(bytes)), Default::default());
    let reader = symphonia::default::formats::FlacReader::try_new(source, Default::default());
    let mut reader = reader.ok()?;
    let track = reader.default_track(TrackType::Audio)?;
    let length = usize::try_from(track.num_frames?).ok();
    let length = length.filter(|&length| length <= Clip::MOST_SAMPLES)?;
    let codec = track.codec_params.as_ref()?.audio()?;
    let decoder = symphonia::default::get_codecs().make_audio_decoder(codec, &Default::default());
    let mut decoder = decoder.ok()?;
    let (mut steps, mut frame) = (Vec::new(), Vec::<i16>::new());
    while steps.len() < length {
        let packet = reader.next_packet().ok()??;
        let audio = decoder.decode(&packet).ok()?;
        audio.copy_to_vec_interleaved(&mut frame);
        steps.extend_from_slice(&frame);
    }
    (steps.len() == length).then_some(steps)
}

fn encode(clip: &Clip) -> Option<Vec<u8>> {
    // In FLAC a length of zero means that it is unknown.
    if clip.steps().is_empty() {
        return Some(Vec::new());
    }
    let samples: Vec<i32> = clip.steps().iter().map(|&x| x.into()).collect();
    let rate_hz = clip.rate_hz() as usize;
    let source = flacenc::source::MemSource::from_samples(&samples, 1, BITS, rate_hz);
    let config = flacenc::config::Encoder::default().into_verified().ok()?;
    let mut stream =
        flacenc::encode_with_fixed_block_size(&config, source, config.block_size).ok()?;
    // The encoder counts the short last block, and readers then expect blocks of varying size.
    let info = stream.stream_info_mut();
    info.set_block_sizes(config.block_size, config.block_size)
        .ok()?;
    let mut sink = flacenc::bitsink::ByteSink::new();
    stream.write(&mut sink).ok()?;
    Some(sink.into_inner())
}

pub(super) fn write(clip: &Clip) -> Value {
    let bytes = encode(clip).expect("FLAC holds every clip's rate and depth");
    let mut text = String::new();
    for line in bytes.chunks(LINE_BYTES) {
        STANDARD.encode_string(line, &mut text);
        text.push('\n');
    }
    table([
        ("rate", number(clip.rate_hz())),
        ("step", number(clip.step())),
        ("flac", text.into()),
    ])
}

#[cfg(test)]
mod tests {
    use super::*;

    fn reread(value: Value) -> Result<Clip> {
        Ok(Clip::read(value, "audio")?.unwrap())
    }

    #[test]
    fn clips_of_any_length_and_rate_come_back_exactly() {
        let mut random = fastrand::Rng::with_seed(1);
        let rates = [1_000.0, 44_100.0, 12_345.6, 70_001.0, 96_000.0];
        for (index, length) in [0, 1, 15, 31, 64, 4_096, 4_097, 9_000].iter().enumerate() {
            let noise = (0..*length).map(|_| random.i16(..)).collect();
            for steps in [noise, vec![0; *length], vec![i16::MIN; *length]] {
                let clip = Clip::from_steps(steps, 0.000_13, rates[index % rates.len()]);
                assert_eq!(reread(write(&clip)), Ok(clip));
            }
        }
    }

    #[test]
    fn audio_far_over_full_scale_is_refused() {
        let error = reread(write(&Clip::new(&[0.0, -100.0], 48_000.0))).unwrap_err();
        assert!(error.to_string().contains("past 16 times"), "{error}");
    }

    #[test]
    fn damage_anywhere_is_refused_or_harmless() {
        let samples: Vec<f32> = (0..9_000).map(|n| (n as f32 * 0.01).sin()).collect();
        let clip = Clip::new(&samples, 48_000.0);
        let (bytes, mut random) = (encode(&clip).unwrap(), fastrand::Rng::with_seed(2));
        for round in 0..300 {
            let mut bytes = bytes.clone();
            let at = random.usize(..if round % 2 == 0 { 64 } else { bytes.len() });
            bytes[at] ^= random.u8(1..);
            if let Some(steps) = decode(bytes) {
                assert!(clip.steps().starts_with(&steps), "byte {at}");
            }
        }
        let mut cut = write(&clip);
        cut["flac"] = STANDARD.encode(&bytes[..bytes.len() / 2]).into();
        let error = reread(cut).unwrap_err().to_string();
        assert!(error.starts_with("`audio.flac` is damaged"), "{error}");
    }
}
