//! Mends an RPN that is closed on the sample of its data.
//!
//! A song chooses an RPN, sends data and then chooses "none". Most hosts keep only a proxy's last
//! value on a sample, so the data would arrive after "none", where it means nothing.

use crate::audio::{Event, Events, Timed};

const DATA: u8 = 6;
pub(super) const NRPN_FINE: u8 = 98;
const RPN_FINE: u8 = 100;
pub(super) const RPN: u8 = 101;
const NONE: u8 = 127;
/// General MIDI's widest bend.
const WIDEST_BEND_SEMITONES: u8 = 24;
/// The bits of a rank that order one round of a channel's controllers.
const WITHIN_ROUND: u64 = 0xFFFF;

/// Whether each channel has a parameter chosen.
#[derive(Default)]
pub(super) struct Choices([bool; 16]);

impl Choices {
    /// Sorts the events from `first` on. The closing moves to after the data. If the choice was lost
    /// too, data that could be a bend range is taken for one.
    pub fn sort_and_mend(&mut self, events: &mut Events, first: usize) {
        let sort = |events: &mut Events| {
            events.timed[first..].sort_unstable_by_key(|timed| (timed.frame, timed.rank));
        };
        sort(events);
        let end = events.timed.len();
        for place in first..end {
            let Timed { frame, rank, event } = events.timed[place];
            let Event::Midi([status @ 0xB0..0xC0, number @ NRPN_FINE..=RPN, value]) = event else {
                continue;
            };
            let is_chosen = &mut self.0[usize::from(status & 0x0F)];
            let last = rank | WITHIN_ROUND;
            let data = (events.timed[place..end].iter())
                .take_while(|timed| timed.frame == frame && timed.rank <= last)
                .find_map(|timed| match timed.event {
                    Event::Midi([_, DATA, data]) => Some(data),
                    _ => None,
                });
            let closes = number >= RPN_FINE && value == NONE;
            match data.filter(|_| closes) {
                Some(_) if *is_chosen => events.timed[place].rank = last,
                Some(1..=WIDEST_BEND_SEMITONES) => {
                    events.timed[place].event = Event::Midi([status, number, 0]);
                    events.push(frame, last, event);
                }
                _ => {}
            }
            // The coarse byte of a closing comes after the fine one.
            *is_chosen = value != NONE || *is_chosen && closes && number == RPN_FINE;
        }
        sort(events);
    }
}
