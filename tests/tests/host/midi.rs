//! Notes and MIDI that pass through the plugin's own event code.

use crate::daw::*;
use crate::support::*;
use antinode_meter::{db, peak, rms};
use antinode_tests::{Event, Score};
use clack_host::events::event_types::NoteExpressionType as Kind;

in_both_formats!(
    a_repeated_key_keeps_its_level_and_place,
    a_doubled_key_without_ids_ends_at_one_release,
    a_note_off_with_a_wildcard_ends_every_note_that_it_matches,
    a_bend_range_counts_its_fine_byte_in_cents,
    a_bend_range_that_is_closed_on_its_own_sample_holds,
    a_second_zone_leaves_the_first_ones_range,
    tuning_messages_of_any_length_arrive,
    an_expression_finds_its_note_after_a_hundred_others,
);

fn assert_clarinet_plays<D: Daw>(score: &Score, notes: &[f32]) {
    let [left, _] = D::playing(&dry("Clarinet")).hear(score);
    for &note in notes {
        assert_pitch(span(&left, 0.5, 1.0), RATE_HZ, note);
    }
}

fn a_repeated_key_keeps_its_level_and_place<D: Daw>() {
    for name in ["Glockenspiel", "Marimba", "Piano", "Viola"] {
        let stroke = |score: Score, at_s: f64| score.note(at_s, 0.4, 79, 90);
        let audio =
            D::playing(&dry(name)).hear(&[0.0, 0.5, 1.0].into_iter().fold(Score::new(1.5), stroke));
        let [first, third] = [0.0, 1.0].map(|at_s| {
            (audio.each_ref()).map(|side| db(rms(span(side, at_s + 0.01, at_s + 0.4))))
        });
        assert!(
            (first[0] - third[0]).abs() < 5.0,
            "{name}: {first:?} {third:?}"
        );
        let moved_db = (first[0] - first[1]) - (third[0] - third[1]);
        assert!(moved_db.abs() < 1.5, "{name}: {first:?} {third:?}");
    }
}

fn assert_ends<D: Daw>(events: &[Event]) {
    let add = |score: Score, (step, &event)| score.with(0.2 * f64::from(step), event);
    let [left, _] =
        D::playing(&dry("Clarinet")).hear(&(0..).zip(events).fold(Score::new(4.0), add));
    assert!(is_audible(span(&left, 0.2, 0.4)));
    assert!(peak(span(&left, 3.5, 4.0)) < 1e-5, "{events:?}");
}

fn a_doubled_key_without_ids_ends_at_one_release<D: Daw>() {
    let (on, off) = (Event::Midi([0x90, 60, 100]), Event::Midi([0x80, 60, 0]));
    assert_ends::<D>(&[on, on, off]);
    let on = Event::On(60, Event::NO_ID, 0.8);
    assert_ends::<D>(&[on, on, Event::Off(60, Event::NO_ID)]);
}

fn a_note_off_with_a_wildcard_ends_every_note_that_it_matches<D: Daw>() {
    let on = |key, id| Event::On(key, id, 0.8);
    assert_ends::<D>(&[on(60, 1), on(60, 2), Event::Off(60, Event::NO_ID)]);
    assert_ends::<D>(&[
        on(60, 1),
        on(64, 2),
        Event::Off(Event::ANY_KEY, Event::NO_ID),
    ]);
}

/// Middle C on a channel that is bent all the way up.
fn bent(channel: u8) -> Score {
    let bend = Score::new(1.0).with(0.1, Event::Midi([0xE0 | channel, 127, 127]));
    bend.with(0.1, Event::Midi([0x90 | channel, 60, 100]))
}

fn a_bend_range_counts_its_fine_byte_in_cents<D: Daw>() {
    assert_clarinet_plays::<D>(&with_rpn(bent(0), 0.0, 0, 0, &[1, 50]), &[61.5]);
}

fn a_bend_range_that_is_closed_on_its_own_sample_holds<D: Daw>() {
    let closed = with_rpn(with_rpn(bent(0), 0.0, 0, 0, &[7, 0]), 0.0, 0, 0x3FFF, &[]);
    assert_clarinet_plays::<D>(&closed.with(0.05, Event::Midi([0xB0, 6, 3])), &[67.0]);

    // The coarse tuning was chosen earlier, so these data are no bend range.
    let chosen = with_rpn(bent(0), 0.0, 0, 2, &[]).with(0.05, Event::Midi([0xB0, 6, 67]));
    assert_clarinet_plays::<D>(&with_rpn(chosen, 0.05, 0, 0x3FFF, &[]), &[65.0]);
}

fn a_second_zone_leaves_the_first_ones_range<D: Daw>() {
    let lower = with_rpn(with_rpn(bent(1), 0.0, 0, 6, &[7]), 0.0, 1, 0, &[3]);
    assert_clarinet_plays::<D>(&with_rpn(lower, 0.05, 15, 6, &[7]), &[63.0]);
}

fn tuning_messages_of_any_length_arrive<D: Daw>() {
    // Every key a quarter tone up, as a key and a fraction of 14 bits.
    let sharp = |key: u8| [key, 0x40, 0];
    let single = |keys: std::ops::Range<u8>| {
        let head = [0xF0, 0x7F, 0x7F, 0x08, 0x02, 0, keys.len() as u8];
        let changes = keys.flat_map(|key| [key].into_iter().chain(sharp(key)));
        Vec::from_iter(head.into_iter().chain(changes).chain([0xF7]))
    };
    let mut bulk = [&[0xF0, 0x7E, 0x7F, 0x08, 0x01, 0][..], &[b' '; 16]].concat();
    bulk.extend((0..128).flat_map(sharp));
    bulk.extend([bulk[1..].iter().fold(0, |sum, byte| sum ^ byte), 0xF7]);
    assert_eq!([bulk.len(), single(0..127).len()], [408, 516]);
    let volume = Event::Set(antinode_dsp::Param::named("volume"), -3.0);
    for message in [single(60..61), single(0..127), bulk] {
        // All in one block, which automation splits, and behind another long message.
        let score = (Score::new(1.0).with(0.0, Event::SysEx(&[0xF0; 100])))
            .with(0.001, volume)
            .with(0.002, Event::SysEx(message.leak()));
        assert_clarinet_plays::<D>(&score.note(0.002, 1.0, 60, 100), &[60.5]);
    }
}

fn an_expression_finds_its_note_after_a_hundred_others<D: Daw>() {
    let held = Score::new(1.0).with(0.0, Event::On(60, 500, 0.8));
    let score = (0..100).fold(held, |score, id| {
        let at_s = 0.002 * f64::from(id);
        (score.with(at_s, Event::On(90, id, 0.1))).with(at_s + 0.001, Event::Off(90, id))
    });
    assert_clarinet_plays::<D>(
        &score.with(0.3, Event::Express(500, Kind::Tuning, 3.5)),
        &[63.5],
    );
}
