//! The textures that are there with nothing loaded. Code makes them, once for all instances.

mod events;
mod plate;
mod recipes;

use std::sync::LazyLock;

use super::{Corpus, Sound, Soundscape, Track};

const RATE_HZ: f32 = 32_000.0;

pub(crate) static CORPORA: LazyLock<[Corpus; 8]> =
    LazyLock::new(|| recipes::ALL.map(events::corpus));
pub(crate) static TRACKS: LazyLock<[Track; 3]> = LazyLock::new(|| plate::ALL.map(plate::track));

/// A valley: the source that sounds at each place, and the Delaunay graph of those places.
pub(super) static VALLEY: LazyLock<Soundscape> = LazyLock::new(|| {
    let [rain, fire, stream, gravel, shards, _, birds, crickets] = &*CORPORA;
    let places = [
        ("Rain", rain, [0.12, 0.86]),
        ("Birds", birds, [0.55, 0.92]),
        ("Stream", stream, [0.38, 0.56]),
        ("Footsteps", gravel, [0.72, 0.55]),
        ("Crickets", crickets, [0.1, 0.22]),
        ("Fire", fire, [0.52, 0.12]),
        ("Wind chimes", shards, [0.92, 0.24]),
    ];
    let sound = |(name, source, place): (&str, &Corpus, _)| {
        Sound::new(name.to_owned(), place, source.clip().clone())
    };
    let from = [0, 0, 0, 1, 1, 1, 2, 2, 2, 3, 3, 4, 5];
    let to = [1, 2, 4, 2, 3, 6, 3, 4, 5, 5, 6, 5, 6];
    let paths = from.into_iter().zip(to).map(Into::into).collect();
    Soundscape::new(places.map(sound).into(), paths).expect("the valley is one network")
});

/// Makes them all, so that the audio thread never has to. The first time, that takes about as long
/// as the rest of an engine, which is therefore made beside them.
pub(crate) fn prepare_beside<T>(rest: impl FnOnce() -> T) -> T {
    std::thread::scope(|scope| {
        if LazyLock::get(&VALLEY).is_none() {
            // Where no thread can start, this one makes the valley below.
            drop(std::thread::Builder::new().spawn_scoped(scope, || LazyLock::force(&VALLEY)));
        }
        let made = rest();
        LazyLock::force(&TRACKS);
        LazyLock::force(&VALLEY);
        made
    })
}
