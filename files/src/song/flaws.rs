//! What is wrong with a song, told once for each kind.

struct Flaw {
    what: &'static str,
    first_place: String,
    count: usize,
}

#[derive(Default)]
pub(super) struct Flaws(Vec<Flaw>);

impl Flaws {
    pub fn add(&mut self, what: &'static str, place: impl FnOnce() -> String) {
        match self.0.iter_mut().find(|flaw| flaw.what == what) {
            Some(flaw) => flaw.count += 1,
            None => self.0.push(Flaw {
                what,
                first_place: place(),
                count: 1,
            }),
        }
    }

    pub fn into_warnings(self) -> Vec<String> {
        let warning = |flaw: Flaw| match flaw.count {
            1 => format!("{} ({})", flaw.what, flaw.first_place),
            count => format!("{} ({}; {count} in all)", flaw.what, flaw.first_place),
        };
        self.0.into_iter().map(warning).collect()
    }
}
