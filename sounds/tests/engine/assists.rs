//! How hard the assists work, so that none can hide a wrong model.

use antinode_dsp::Param;
use antinode_dsp::picture::Picture;
use antinode_sounds::*;

const EXCITER: Param = Param::named("exciter");

/// The pitch servo may pull 60 cents on a bow and 90 on a wind. Each preset is held to little more
/// than it needs today, so a change that detunes a model shows here and not only in the sound.
const MOST_CENTS: f32 = 15.0;
const NEEDIER: [(&str, f32); 5] = [
    ("Glass Choir", 25.0),
    ("Oboe", 21.0),
    ("Reed Bar", 61.0),
    ("Talk Box", 22.0),
    ("Wind Section", 20.0),
];

#[test]
fn the_pitch_servo_corrects_no_more_than_is_known_on_any_key() {
    let mut picture = Picture::default();
    judge_all(|player, listed| {
        player.load(&steady(listed));
        // It lies behind the bore, and costs more than the rest.
        player.set("tube.colour", "0");
        let exciter = EXCITER.choices()[listed.patch.get(EXCITER) as usize];
        if !(listed.info.pitched && ["bow", "reed", "jet", "lips"].contains(&exciter)) {
            return None;
        }
        let mut worst = (0f32, 0, 0);
        for key in listed.info.lowest..=listed.info.highest {
            for velocity in [30, 80, 127] {
                player.note(key, velocity, 0.7);
                assert!(player.engine.draw(&mut picture));
                if picture.correction_cents.abs() > worst.0.abs() {
                    worst = (picture.correction_cents, key, velocity);
                }
            }
        }
        let (name, (cents, key, velocity)) = (&listed.info.name, worst);
        let row = format!("{cents:.0} cents on key {key} at velocity {velocity}");
        println!("{name}: {row}");
        let own = NEEDIER.iter().find(|needy| needy.0 == name);
        (cents.abs() > own.map_or(MOST_CENTS, |needy| needy.1)).then_some(row)
    });
}
