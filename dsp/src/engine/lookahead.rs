//! Look-ahead: events wait in a queue, so that the performer knows what comes next.

use std::collections::VecDeque;

use super::Engine;
use crate::note::{Expression, Note, Notes};
use crate::patch::Param;
use crate::performer::Foresight;

pub(super) const LOOKAHEAD: Param = Param::named("performer.lookahead");
const PERFORMER: Param = Param::named("performer");

const LATENCY_S: f32 = 0.25;
/// A lone, soft note starts this much early, so that it is heard on the beat. A hard one, which
/// bites at once, starts on time.
const MOST_LEAD_S: f32 = 0.07;
/// Beyond this many, the oldest event is played early.
const MOST_EVENTS: usize = 8192;

#[derive(Clone, Copy)]
pub(super) enum Event {
    NoteOn(Note, f32),
    NoteOff(Notes),
    Choke(Notes),
    Express(Notes, Expression, f32),
    Modulate(Notes, Param, f32),
    /// A channel message that is no note.
    Midi([u8; 3]),
    Set(Param, f32),
    LetGo,
}

pub(super) struct Lookahead {
    /// With the sample on which each is due, in order.
    queue: VecDeque<(u64, Event)>,
    /// The sample on which the last event came in.
    last_at: u64,
    /// Set while events are played at once.
    bypassed: bool,
    /// Whether notes have come or gone since the voices were last told.
    has_news: bool,
    /// The waiting note that will take a new bow or breath.
    breaks_at: Option<Note>,
}

impl Lookahead {
    pub fn new() -> Self {
        Self {
            queue: VecDeque::with_capacity(MOST_EVENTS),
            last_at: 0,
            bypassed: false,
            has_news: false,
            breaks_at: None,
        }
    }

    pub fn waiting(&self) -> &VecDeque<(u64, Event)> {
        &self.queue
    }

    pub fn due(&self) -> Option<u64> {
        self.queue.front().map(|waiting| waiting.0)
    }

    pub fn drop_where(&mut self, is_dropped: impl Fn(&Event) -> bool) {
        self.queue.retain(|waiting| !is_dropped(&waiting.1));
        let waits = |note: &mut Note| {
            (self.queue.iter())
                .any(|waiting| matches!(waiting.1, Event::NoteOn(on, _) if on == *note))
        };
        self.breaks_at.take_if(|note| !waits(note));
    }

    fn end_of(&self, note: Note) -> Option<Foresight> {
        let mut joined = false;
        self.queue.iter().find_map(|&(ends_at, event)| match event {
            Event::NoteOff(notes) if notes.include(note) => Some(Foresight { ends_at, joined }),
            Event::NoteOn(next, _)
                if self.breaks_at == Some(next) && next.channel == note.channel =>
            {
                Some(Foresight { ends_at, joined })
            }
            Event::NoteOn(next, _) => {
                joined |= next.channel == note.channel && next.key != note.key;
                None
            }
            _ => None,
        })
    }
}

impl Engine {
    /// How late the sound is, for a host to make up for: zero unless `performer.lookahead` is on.
    pub fn latency_samples(&self) -> u32 {
        u32::from(self.patch().is_on(LOOKAHEAD)) * Self::lookahead_samples(self.rate_hz)
    }

    /// What that latency is while it is on.
    pub fn lookahead_samples(rate_hz: f32) -> u32 {
        (LATENCY_S * rate_hz) as u32
    }

    /// Queues an event and returns true, unless it is to be played at once.
    pub(super) fn defer(&mut self, event: Event) -> bool {
        if self.lookahead.bypassed || !self.patch().is_on(LOOKAHEAD) {
            return false;
        }
        if self.lookahead.queue.len() == MOST_EVENTS {
            self.play_next_event();
        }
        let now = self.clock.now;
        let on_time = now + u64::from(self.latency_samples() - self.lead_samples(event));
        let ahead = &mut self.lookahead;
        // What comes in together stays together, and nothing overtakes.
        let due = match ahead.queue.back() {
            Some(&(due, _)) if ahead.last_at == now && due < on_time => due,
            last => on_time.max(last.map_or(0, |last| last.0)),
        };
        ahead.queue.push_back((due, event));
        ahead.last_at = now;
        ahead.has_news |= matches!(event, Event::NoteOff(_));
        true
    }

    fn lead_samples(&self, event: Event) -> u32 {
        let (patch, mut waiting) = (self.patch(), self.lookahead.queue.iter());
        let Event::NoteOn(_, velocity @ 0.0..1.0) = event else {
            return 0;
        };
        let is_note =
            |waiting: &(u64, Event)| matches!(waiting.1, Event::NoteOn(..) | Event::NoteOff(_));
        let is_slow = patch.exciter().sustains() && self.keys.is_empty() && !waiting.any(is_note);
        let lead_s = f32::from(is_slow) * MOST_LEAD_S * (1.0 - velocity) * patch.get(PERFORMER);
        (lead_s * self.rate_hz) as u32
    }

    /// Runs `act` with every event played at once.
    pub(super) fn at_once(&mut self, act: impl FnOnce(&mut Self)) {
        let bypassed = std::mem::replace(&mut self.lookahead.bypassed, true);
        act(self);
        self.lookahead.bypassed = bypassed;
    }

    fn play_next_event(&mut self) {
        let Some((_, event)) = self.lookahead.queue.pop_front() else {
            return;
        };
        if let Event::NoteOn(note, _) = event {
            self.lookahead.has_news = true;
            self.lookahead.breaks_at.take_if(|planned| *planned == note);
        }
        self.at_once(|engine| match event {
            Event::NoteOn(note, velocity) => engine.note_on(note, velocity),
            Event::NoteOff(notes) => engine.note_off(notes),
            Event::Choke(notes) => engine.choke(notes),
            Event::Express(notes, expression, value) => engine.express(notes, expression, value),
            Event::Modulate(notes, param, travel) => engine.modulate(notes, param, travel),
            Event::Midi(message) => engine.midi(&message),
            Event::Set(param, value) => engine.set(param, value),
            Event::LetGo => engine.let_go(),
        });
    }

    /// Plays the events that are due by a sample, and tells held notes of their ends.
    pub(super) fn play_events(&mut self, until: u64) {
        while self.lookahead.due().is_some_and(|due| due <= until) {
            self.play_next_event();
        }
        if std::mem::take(&mut self.lookahead.has_news) {
            self.tell_ends();
        }
    }

    /// Lets the note before a waiting one end there, as it would before a rest.
    pub(super) fn break_before(&mut self, note: Note) {
        self.lookahead.breaks_at = Some(note);
        self.tell_ends();
    }

    fn tell_ends(&mut self) {
        for voice in self.voices.all.iter_mut().filter(|voice| voice.key_down) {
            voice.foresight = self.lookahead.end_of(voice.note());
        }
    }
}
