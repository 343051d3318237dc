//! `soundscape`.

use antinode_meter::Spectrum;
use serde_json::json;

use crate::desk::Desk;

/// A low bar in the west, and a high one in the east.
fn desk() -> Desk {
    let desk = Desk::new();
    desk.write_bar("walk/low.wav", 300.0);
    desk.write_bar("walk/hill/höch.WAV", 500.0);
    desk.write(
        "walk/places.csv",
        "file;lat;lon\r\nlow;50,1;4\r\nhöch;50,1;5\r\n",
    );
    desk
}

#[test]
fn the_listener_hears_the_sound_whose_place_is_near() {
    let desk = desk();
    let map = desk.json("soundscape walk --json -o walk.antinode");
    let [high, low] = [&map["sounds"][0], &map["sounds"][1]];
    assert!(high["name"] == "höch" && high["x"].as_f64() > low["x"].as_f64());
    assert_eq!((&high["y"], &map["paths"]), (&low["y"], &json!([[0, 1]])));
    for (east, near_hz, far_hz) in [(0, 300.0, 500.0), (1, 500.0, 300.0)] {
        let (sound, _) = desk.render(&format!(
            "--note 60 --tail 0 --preset walk.antinode --set listener.x={east} --set listener.radius=0.1"
        ));
        let spectrum = Spectrum::of(&sound, 48_000.0);
        let [near, far] = [near_hz, far_hz].map(|hz| spectrum.peak_near(hz, 50.0).1);
        assert!(near > 30.0 * far, "{near} and {far}");
    }
}

#[test]
fn what_is_left_out_or_guessed_is_remarked_on() {
    let desk = desk();
    desk.write_bar("walk/stray.wav", 310.0);
    desk.write("walk/phone.m4a", "");
    let output = desk.succeed("soundscape walk -o walk.antinode");
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(
        said.contains("phone.m4a is left out") && said.contains("stray has no place"),
        "{said}"
    );
    assert_eq!(String::from_utf8_lossy(&output.stdout).lines().count(), 4);
}

#[test]
fn a_failure_names_its_file_and_harms_nothing() {
    let desk = desk();
    desk.write("old", "kept");
    desk.write("bad.csv", "file,lat,lon\nlow,95,0\n");
    desk.write_bar("broken/whole.wav", 300.0);
    desk.write("broken/text.wav", "hello");
    std::fs::create_dir(desk.path("empty")).unwrap();
    for (line, cause) in [
        (
            "walk --places bad.csv -o old",
            "bad.csv: line 2: the latitude",
        ),
        ("walk -o walk/low.wav", "is an input"),
        ("walk -o walk/places.csv", "cannot end in .csv"),
        ("broken -o old", "text.wav: this is not an audio file"),
        ("empty -o old", "empty: the folder has no sounds"),
        ("old -o new", "old: this is a file"),
        ("nowhere -o old", "nowhere: "),
    ] {
        desk.refuse(&format!("soundscape {line}"), cause);
    }
}
