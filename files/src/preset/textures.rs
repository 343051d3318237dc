//! The tables `[grains]`, `[roll]` and `[soundscape]`. Grains and sounds are numbered from one.

use antinode_dsp::Assets;
use antinode_dsp::texture::{Clip, Contact, Corpus, Flaw, Grain, Layout, Sound, Soundscape, Track};
use toml::{Table, Value};

use super::clip::{self, LOUDEST};
use super::fields::{Fields, number, table};
use crate::{Error, Result};

pub(super) fn read(preset: &mut Fields, assets: &mut Assets) -> Result<()> {
    assets.grains = preset.optional("grains")?.map(read_corpus).transpose()?;
    assets.roll = preset.optional("roll")?.map(read_track).transpose()?;
    assets.soundscape = preset.optional("soundscape")?.map(read_map).transpose()?;
    Ok(())
}

pub(super) fn write(assets: &Assets, preset: &mut Table) {
    let tables = [
        ("grains", assets.grains.as_ref().map(write_corpus)),
        ("roll", assets.roll.as_ref().map(write_track)),
        ("soundscape", assets.soundscape.as_ref().map(write_map)),
    ];
    for (key, table) in tables {
        preset.extend(table.map(|table| (key.to_owned(), table)));
    }
}

fn list<T>(items: impl IntoIterator<Item = T>, write: impl Fn(T) -> Value) -> Value {
    Value::Array(items.into_iter().map(write).collect())
}

fn count(value: usize) -> Value {
    Value::Integer(value as i64)
}

fn read_count(fields: &mut Fields, key: &'static str) -> Result<usize> {
    Ok(fields.required::<u32>(key)? as usize)
}

/// Zero names nothing, so it becomes an index that nothing has.
fn index(number: u32) -> usize {
    (number as usize).wrapping_sub(1)
}

fn unusable(key: &str) -> impl Fn(Flaw) -> Error {
    move |flaw| Error::new(format!("`{key}` cannot be played: {flaw}"))
}

fn read_corpus(mut fields: Fields) -> Result<Corpus> {
    let read_grain = |mut fields: Fields| {
        let mut grain = Grain::default();
        grain.start = read_count(&mut fields, "start")?;
        grain.length = read_count(&mut fields, "length")?;
        grain.follows = fields.optional("follows")?.unwrap_or(false);
        grain.features = fields.array("features")?;
        let similar: Vec<u32> = fields.optional("similar")?.unwrap_or_default();
        grain.similar = similar.into_iter().map(index).collect();
        fields.finish().map(|()| grain)
    };
    let overlap = read_count(&mut fields, "overlap")?;
    let grains: Vec<Fields> = fields.required("grain")?;
    let grains = grains.into_iter().map(read_grain).collect::<Result<_>>()?;
    let clip = fields.required("audio")?;
    fields.finish()?;
    Corpus::new(clip, overlap, grains).map_err(unusable("grains"))
}

fn write_corpus(corpus: &Corpus) -> Value {
    let write_grain = |grain: &Grain| {
        table([
            ("start", count(grain.start)),
            ("length", count(grain.length)),
            ("follows", grain.follows.into()),
            ("features", list(grain.features, number)),
            ("similar", list(&grain.similar, |at| count(at + 1))),
        ])
    };
    table([
        ("overlap", count(corpus.overlap())),
        ("grain", list(corpus.grains(), write_grain)),
        ("audio", clip::write(corpus.clip())),
    ])
}

fn read_track(mut fields: Fields) -> Result<Track> {
    let mut layout = Layout::default();
    layout.seconds = fields.required("seconds")?;
    let times: Vec<f32> = fields.required("times")?;
    let strengths: Vec<f32> = fields.required("strengths")?;
    if times.len() != strengths.len() {
        return Err(fields.fault("strengths", "must have one number for each of `times`"));
    }
    let contact = |(time_s, strength)| Contact { time_s, strength };
    layout.contacts = times.into_iter().zip(strengths).map(contact).collect();
    layout.response_length = read_count(&mut fields, "response_length")?;
    layout.noise = fields.required("noise")?;
    layout.noise_length = read_count(&mut fields, "noise_length")?;
    let clip = fields.required("audio")?;
    let contacts = layout.contacts.iter().map(|contact| &contact.strength);
    let strongest = contacts.chain(&layout.noise).copied().fold(0.0, f32::max);
    if strongest * clip::peak(&clip) > LOUDEST {
        let complaint = format!("passes {LOUDEST} times full scale at a strength of {strongest}");
        return Err(fields.fault("audio", &complaint));
    }
    fields.finish()?;
    Track::new(clip, layout).map_err(unusable("roll"))
}

fn write_track(track: &Track) -> Value {
    let layout = track.layout();
    table([
        ("seconds", number(layout.seconds)),
        (
            "times",
            list(&layout.contacts, |contact| number(contact.time_s)),
        ),
        (
            "strengths",
            list(&layout.contacts, |contact| number(contact.strength)),
        ),
        ("response_length", count(layout.response_length)),
        ("noise", list(layout.noise.iter().copied(), number)),
        ("noise_length", count(layout.noise_length)),
        ("audio", clip::write(track.clip())),
    ])
}

fn read_map(mut fields: Fields) -> Result<Soundscape> {
    let (mut sounds, mut samples) = (Vec::new(), 0);
    for mut sound in fields.required::<Vec<Fields>>("sound")? {
        let (name, place) = (sound.required("name")?, sound.array("place")?);
        let clip: Clip = sound.required("audio")?;
        // Checked as it grows, since a little FLAC can hold a great deal of silence.
        samples += clip.steps().len();
        if samples > Clip::MOST_SAMPLES {
            let complaint = format!("takes the soundscape past {} samples", Clip::MOST_SAMPLES);
            return Err(sound.fault("audio", &complaint));
        }
        sound.finish()?;
        sounds.push(Sound::new(name, place, clip));
    }
    let pairs: Vec<Vec<u32>> = fields.optional("paths")?.unwrap_or_default();
    let path = |pair: Vec<u32>| <[u32; 2]>::try_from(pair).ok().map(|pair| pair.map(index));
    let paths = pairs.into_iter().map(path).collect::<Option<_>>();
    let paths = paths.ok_or_else(|| fields.fault("paths", "must be pairs of numbers"))?;
    fields.finish()?;
    Soundscape::new(sounds, paths).map_err(unusable("soundscape"))
}

fn write_map(map: &Soundscape) -> Value {
    let write_sound = |sound: &Sound| {
        table([
            ("name", sound.name.as_str().into()),
            ("place", list(sound.place, number)),
            ("audio", clip::write(&sound.clip)),
        ])
    };
    table([
        (
            "paths",
            list(map.paths(), |path| list(path, |at| count(at + 1))),
        ),
        ("sound", list(map.sounds(), write_sound)),
    ])
}
