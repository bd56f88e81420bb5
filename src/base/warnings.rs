//! Collects warnings about what was skipped or repaired. Each distinct message is reported once, with a count.

#[derive(Clone, Debug, Default)]
pub struct Warnings(Vec<(String, usize)>);

/// The maximum number of distinct messages. Further ones are counted together as "more warnings", since a file of
/// garbage would otherwise give a warning for every line.
const MAX_MESSAGES: usize = 32;

impl Warnings {
    pub fn add(&mut self, message: impl AsRef<str>) {
        self.add_times(message, 1);
    }

    pub fn add_times(&mut self, message: impl AsRef<str>, times: usize) {
        let message = message.as_ref();
        match self.0.iter().position(|(known, _)| known == message) {
            Some(index) => self.0[index].1 += times,
            None if times == 0 => {}
            None if self.0.len() < MAX_MESSAGES => self.0.push((message.into(), times)),
            None if self.0.len() == MAX_MESSAGES => self.0.push(("more warnings".into(), times)),
            None => self.0[MAX_MESSAGES].1 += times,
        }
    }

    pub fn merge(&mut self, other: &Self) {
        for (message, times) in &other.0 {
            self.add_times(message, *times);
        }
    }

    pub fn lines(&self) -> impl Iterator<Item = String> {
        self.0.iter().map(|(message, times)| match times {
            1 => message.clone(),
            _ => format!("{message} ({times} times)"),
        })
    }
}
