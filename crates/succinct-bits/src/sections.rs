//! Taking structures apart into named arrays, and putting them together again.

use std::collections::BTreeMap;

use bytemuck::Pod;

use crate::Array;

/// A structure that is a few flat arrays, and can be rebuilt on them without a copy.
///
/// Loading takes constant time, so it does not read the arrays. Queries on a structure whose
/// arrays were altered give `None` or a wrong answer; they never panic or loop.
pub trait Stored: Sized {
    /// Adds the arrays to `sections`, under `name` or under names that start with `name.`.
    fn store(&self, name: &str, sections: &mut Sections);

    /// Rebuilds what [`store`](Self::store) added under `name`.
    ///
    /// # Errors
    /// If a section is missing or has an impossible size.
    fn load(name: &str, sections: &Sections) -> Result<Self, SectionError>;
}

/// Byte arrays by name, in the machine's byte order.
///
/// ```
/// use succinct_bits::{Sections, Stored, SuccessorSet};
///
/// let mut sections = Sections::default();
/// SuccessorSet::new(&[2, 3, 5, 7]).store("primes", &mut sections);
/// let primes = SuccessorSet::load("primes", &sections)?;
/// assert_eq!(primes.count_below(6), Some(3));
/// # Ok::<(), succinct_bits::SectionError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Sections(BTreeMap<String, Array<u8>>);

/// A section is missing or has an impossible size.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("section `{name}` is missing or malformed")]
#[non_exhaustive]
pub struct SectionError {
    /// The section's name.
    pub name: String,
}

impl SectionError {
    /// Blames the section `name`.
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into() }
    }
}

impl Sections {
    /// Adds `value` under the name `parent.part`.
    pub fn put(&mut self, parent: &str, part: &str, value: &impl Stored) {
        value.store(&format!("{parent}.{part}"), self);
    }

    /// Loads what is stored under the name `parent.part`.
    ///
    /// # Errors
    /// If a section is missing or has an impossible size.
    pub fn get<T: Stored>(&self, parent: &str, part: &str) -> Result<T, SectionError> {
        T::load(&format!("{parent}.{part}"), self)
    }

    /// The sections, in the order of their names.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&str, &Array<u8>)> {
        self.0.iter().map(|(name, bytes)| (name.as_str(), bytes))
    }

    /// The bytes in all sections.
    pub fn size_in_bytes(&self) -> usize {
        self.0.values().map(|bytes| bytes.len()).sum()
    }
}

impl<T: Pod> Stored for Array<T> {
    fn store(&self, name: &str, sections: &mut Sections) {
        sections.0.insert(name.to_owned(), self.cast().expect("any array can be read as bytes"));
    }

    fn load(name: &str, sections: &Sections) -> Result<Self, SectionError> {
        sections.0.get(name).and_then(Array::cast).ok_or_else(|| SectionError::new(name))
    }
}

/// A number is stored as one 64-bit word.
impl Stored for usize {
    fn store(&self, name: &str, sections: &mut Sections) {
        Array::from(vec![*self as u64]).store(name, sections);
    }

    fn load(name: &str, sections: &Sections) -> Result<Self, SectionError> {
        match *Array::<u64>::load(name, sections)? {
            [value] => value.try_into().map_err(|_| SectionError::new(name)),
            _ => Err(SectionError::new(name)),
        }
    }
}

/// Implements [`Stored`] for a structure that needs no check, from the section of each field.
///
/// A field whose section is `""` takes the structure's own name. One after a semicolon is not
/// stored, and gets its default. This serves the crates of this workspace, and is no part of their interface.
#[doc(hidden)]
#[macro_export]
macro_rules! stored {
    ($type:ident $(<$($parameter:ident: $bound:path),+>)? {
        $($field:tt: $part:literal),+ $(,)? $(; $unstored:tt)?
    }) => {
        impl $(<$($parameter: $bound),+>)? $crate::Stored for $type $(<$($parameter),+>)? {
            fn store(&self, name: &str, sections: &mut $crate::Sections) {
                $($crate::Stored::store(&self.$field, &$crate::stored!(name, $part), sections);)+
            }

            fn load(name: &str, sections: &$crate::Sections) -> Result<Self, $crate::SectionError> {
                Ok(Self {
                    $($field: $crate::Stored::load(&$crate::stored!(name, $part), sections)?,)+
                    $($unstored: Default::default(),)?
                })
            }
        }
    };
    ($name:ident, $part:literal) => {
        if $part == "" { $name.to_owned() } else { format!("{}.{}", $name, $part) }
    };
}
