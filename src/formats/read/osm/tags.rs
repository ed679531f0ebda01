//! The tags of an OpenStreetMap way or relation.

/// Keys with their values.
#[derive(Clone, Copy)]
pub struct Tags<'a>(pub &'a [(&'a str, &'a str)]);

impl<'a> Tags<'a> {
    pub fn get(self, key: &str) -> Option<&'a str> {
        self.0.iter().find(|(known, _)| *known == key).map(|(_, value)| value.trim())
    }

    pub fn lowercase(self, key: &str) -> Option<String> {
        self.get(key).map(str::to_lowercase)
    }

    /// The value of the first of these keys that is there.
    pub fn first(self, keys: &[&str]) -> Option<&'a str> {
        keys.iter().find_map(|key| self.get(key))
    }
}
