//! A list of strings in two flat arrays.

use succinct_bits::{Array, SectionError, Sections, Stored};

#[derive(Clone, Debug)]
pub(crate) struct Names {
    bytes: Array<u8>,
    /// Where each name starts, and last where they all end.
    starts: Array<u64>,
}

impl Names {
    pub(crate) fn new<'a>(names: impl Iterator<Item = &'a str>) -> Self {
        let (mut bytes, mut starts) = (Vec::new(), vec![0]);
        for name in names {
            bytes.extend_from_slice(name.as_bytes());
            starts.push(bytes.len() as u64);
        }
        Self { bytes: bytes.into(), starts: starts.into() }
    }

    pub(crate) fn len(&self) -> usize {
        self.starts.len().saturating_sub(1)
    }

    /// `None` if there is no such name, or it is damaged.
    #[inline]
    pub(crate) fn get(&self, index: usize) -> Option<&str> {
        let &[start, end] = self.starts.window(index)?;
        str::from_utf8(self.bytes.get(start as usize..end as usize)?).ok()
    }
}

impl Stored for Names {
    fn store(&self, name: &str, sections: &mut Sections) {
        sections.put(name, "bytes", &self.bytes);
        sections.put(name, "starts", &self.starts);
    }

    fn load(name: &str, sections: &Sections) -> Result<Self, SectionError> {
        Ok(Self { bytes: sections.get(name, "bytes")?, starts: sections.get(name, "starts")? })
    }
}
