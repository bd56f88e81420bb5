//! Enums whose variants have names that users type.

/// An enum that a flag or a drop-down list chooses from.
pub trait Choice: Copy + PartialEq + 'static {
    const ALL: &'static [Self];

    fn name(self) -> &'static str;

    fn from_name(name: &str) -> Option<Self> {
        Self::ALL
            .iter()
            .copied()
            .find(|choice| choice.name().eq_ignore_ascii_case(name))
    }

    /// The variant's index in [`Self::ALL`].
    fn index(self) -> usize {
        Self::ALL
            .iter()
            .position(|&choice| choice == self)
            .unwrap_or(0)
    }

    /// The next variant; after the last comes the first.
    #[cfg(feature = "app")]
    fn next(self) -> Self {
        Self::ALL[(self.index() + 1) % Self::ALL.len()]
    }

    /// Finds the variant of this name, in any letter case. The error says what the name has to be.
    fn parse(name: &str) -> Result<Self, String> {
        Self::from_name(name).ok_or_else(|| {
            let names = Self::names();
            let nearest = nearest(name, &names);
            format!(
                "it has to be one of {}; did you mean {nearest}?",
                names.join(", ")
            )
        })
    }

    fn names() -> Vec<&'static str> {
        Self::ALL.iter().map(|choice| choice.name()).collect()
    }
}

/// Declares an enum together with the name of each variant.
macro_rules! choice {
    ($(#[$meta:meta])* $visibility:vis enum $name:ident {
        $($(#[$variant_meta:meta])* $variant:ident = $text:literal,)+
    }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        $visibility enum $name {
            $($(#[$variant_meta])* $variant,)+
        }

        impl $crate::base::choice::Choice for $name {
            const ALL: &'static [Self] = &[$(Self::$variant),+];

            fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $text,)+
                }
            }
        }

        /// Parses the name that the command line has for a variant.
        impl std::str::FromStr for $name {
            type Err = $crate::Error;

            fn from_str(name: &str) -> $crate::Result<Self> {
                <Self as $crate::base::choice::Choice>::parse(name).map_err($crate::Error::Invalid)
            }
        }
    };
}
pub(crate) use choice;

/// The name that `word` is most likely a misspelling of.
pub fn nearest<'a>(word: &str, names: &[&'a str]) -> &'a str {
    let word: String = word.chars().take(40).flat_map(char::to_lowercase).collect();
    let distance = |name: &&str| strsim::damerau_levenshtein(&word, name);
    names
        .iter()
        .copied()
        .min_by_key(distance)
        .unwrap_or_default()
}
