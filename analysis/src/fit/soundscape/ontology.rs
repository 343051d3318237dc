//! How far apart sounds are in meaning: the shortest way from one to another, over links between
//! sounds that are alike, from sounds to their tags, and between related tags (Fink 2013, section
//! 3.2). The mean acoustic link has a length of one.

use antinode_files::{Recording, Site};

use crate::fit::timbre::Timbre;
use crate::signal::{energy, widen};

/// The link from a sound to a tag that few have, and to one that all have.
const TAG_LINKS: [f64; 2] = [0.12, 0.6];
const RELATED_LINK: f64 = 0.2;
/// The share of the acoustic distance that is kept, so that sounds of one tag are not all alike.
const KEPT: f64 = 0.15;
const FRAME_S: f32 = 0.05;
/// Frames are counted as no quieter than this share of the mean.
const QUIETEST: f64 = 1e-3;

/// Words for things that are heard together.
const FAMILIES: [&str; 12] = [
    "water rain drip drop stream river brook creek sea ocean wave surf beach shore lake splash fountain",
    "weather rain wind storm thunder hail snow breeze gust",
    "animal bird dog cat cow sheep horse hoofbeat gallop frog insect cricket bee owl crow gull rooster farm",
    "nature forest wood tree leaf leave field meadow park garden bird insect cricket",
    "people crowd voice talk speech chatter laugh shout child children applause clap cheer market cafe",
    "traffic street road city car bus truck motorbike motorcycle engine train tram plane siren horn",
    "machine engine motor factory drill saw fan hum pump tool hammer",
    "walk step footstep run gravel hoofbeat",
    "fire flame crackle campfire firework explosion bang",
    "bell chime gong clock church cymbal bowl",
    "music song sing piano guitar violin cello harp flute clarinet sax trumpet drum marimba",
    "scrape scratch rub roll pencil paper brush sweep",
];

/// A word less the endings of its plural and its participle.
fn stem(word: &str) -> String {
    let endings = ["ing", "es", "s", "e"].iter();
    let mut stems = endings.filter_map(|ending| word.strip_suffix(ending));
    let mut letters: Vec<char> = stems
        .find(|stem| stem.len() >= 3)
        .unwrap_or(word)
        .chars()
        .collect();
    letters.dedup();
    letters.into_iter().collect()
}

struct Tag {
    stem: String,
    /// A bit for each family that it is in.
    families: u32,
    link: f64,
}

fn tags(sites: &[Site]) -> Vec<Vec<Tag>> {
    let stems = |site: &Site| -> Vec<String> { site.tags.iter().map(|tag| stem(tag)).collect() };
    let all: Vec<Vec<String>> = sites.iter().map(stems).collect();
    let tag = |own: &String| {
        let holders = all.iter().filter(|stems| stems.contains(own)).count();
        let commonness = (holders as f64 / sites.len() as f64).powi(3);
        let has = |family: &str| u32::from(family.split(' ').any(|word| stem(word) == *own));
        Tag {
            stem: own.clone(),
            families: FAMILIES
                .iter()
                .fold(0, |bits, family| bits << 1 | has(family)),
            link: TAG_LINKS[0] + (TAG_LINKS[1] - TAG_LINKS[0]) * commonness,
        }
    };
    all.iter()
        .map(|stems| stems.iter().map(tag).collect())
        .collect()
}

/// The shortest way between two sounds through their tags.
fn by_tags(ours: &[Tag], theirs: &[Tag]) -> f64 {
    let pairs = ours.iter().flat_map(|a| theirs.iter().map(move |b| (a, b)));
    let way = |(a, b): (&Tag, &Tag)| match (a.stem == b.stem, a.families & b.families) {
        (true, _) => a.link + b.link,
        (false, 0) => f64::MAX,
        (false, _) => a.link + RELATED_LINK + b.link,
    };
    pairs.map(way).fold(f64::MAX, f64::min)
}

/// The spectrum's shape, and how far the level strays in nepers.
fn character(recording: &Recording) -> (Timbre, f64) {
    let signal = widen(&recording.samples);
    let frames = signal.chunks((FRAME_S * recording.rate_hz) as usize);
    let mean = energy(&signal) / frames.len() as f64 + f64::MIN_POSITIVE;
    let strays: Vec<f64> = frames
        .map(|frame| 0.5 * (energy(frame) / mean + QUIETEST).ln())
        .collect();
    let unevenness = (energy(&strays) / strays.len() as f64).sqrt();
    (Timbre::of(&signal, recording.rate_hz.into()), unevenness)
}

pub(super) fn distances(recordings: &[Recording], sites: &[Site]) -> Vec<Vec<f64>> {
    let (characters, count): (Vec<_>, _) =
        (recordings.iter().map(character).collect(), sites.len());
    let table = |entry: &dyn Fn(usize, usize) -> f64| -> Vec<Vec<f64>> {
        (0..count)
            .map(|a| (0..count).map(|b| entry(a, b)).collect())
            .collect()
    };
    let heard = table(&|a, b| {
        let (a, b) = (&characters[a], &characters[b]);
        a.0.distance(&b.0).hypot(a.1 - b.1)
    });
    let mean = heard.iter().flatten().sum::<f64>() / (count * (count - 1)).max(1) as f64 + 1e-9;
    let tags = tags(sites);
    let mut ways = table(&|a, b| (heard[a][b] / mean).min(by_tags(&tags[a], &tags[b])));
    for through in 0..count {
        ways = table(&|a, b| ways[a][b].min(ways[a][through] + ways[through][b]));
    }
    table(&|a, b| ways[a][b] + KEPT * heard[a][b] / mean)
}

#[cfg(test)]
mod tests {
    use super::stem;

    #[test]
    fn forms_of_one_word_share_a_stem() {
        for (a, b) in [
            ("waves", "wave"),
            ("clapping", "claps"),
            ("scraping", "scrape"),
            ("buses", "bus"),
        ] {
            assert_eq!(stem(a), stem(b));
        }
        assert_ne!(stem("sing"), stem("sea"));
    }
}
