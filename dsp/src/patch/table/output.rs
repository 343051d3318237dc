//! What follows the voices.

use crate::patch::spec::{Scale, Section, Spec};

pub(super) const ROOM: Section = Section {
    name: "Room",
    per_voice: false,
    applies: |_| true,
    rows: &[
        Spec::amount("room.mix", "Room Mix", 0.15)
            .help("How much of the room is heard. Zero is dry."),
        Spec::amount("room.size", "Room Size", 0.55)
            .help("How far apart the walls are, from a booth to a hall."),
        Spec::measure(
            "room.decay",
            "Room Decay",
            "s",
            [0.2, 1.6, 20.0],
            Scale::Logarithmic,
        )
        .help("How long the room rings in the bass and middle."),
        Spec::amount("room.damping", "Room Damping", 0.45)
            .help("How much sooner the treble dies, as with curtains and an audience."),
        Spec::measure(
            "room.predelay",
            "Room Predelay",
            "ms",
            [0.0, 5.0, 200.0],
            Scale::Squared,
        )
        .help("A gap before the room answers, which keeps attacks clear."),
        Spec::amount("room.early", "Room Early", 0.0)
            .since(2)
            .help("The first reflections from the walls, which give a sound its place."),
        Spec::amount("room.distance", "Room Distance", 0.0)
            .since(2)
            .help("Moves the listener away: less direct sound, more room, and closer reflections."),
    ],
};

pub(super) const OUTPUT: Section = Section {
    name: "Output",
    per_voice: false,
    applies: |_| true,
    rows: &[
        Spec::measure("volume", "Volume", "dB", [-60.0, 0.0, 12.0], Scale::Linear)
            .help("The level of the whole instrument, ahead of the limiter."),
        Spec::switch("limiter", "Limiter", true)
            .help("Keeps the output within full scale, without adding latency."),
    ],
};
