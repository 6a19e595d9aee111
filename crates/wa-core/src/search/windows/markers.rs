//! The windows that some documents hold and others lack.

use std::sync::Arc;

use super::Windows;
use super::join::{Question, Role, Wanted};
use crate::apps::Run;
use crate::error::Error;
use crate::records::{Hit, Strand};

impl<'a> Windows<'a> {
    /// The *markers* in the `present` documents, in order: for each maximal run of their starts, the span
    /// of its windows.
    ///
    /// A marker is a window that at least `min_present` of them hold exactly, or by default all, and that
    /// no `absent` document holds within the mismatches. By default, all the others are absent.
    ///
    /// ```
    /// let mut words = wa_core::Collection::new();
    /// ["string", "spring", "thing"].iter().for_each(|word| words.push(word, word.as_bytes()));
    /// let index = wa_core::Builder::new().build(words)?;
    /// let found = index.windows(3).markers(&[0, 1], None, None)?;
    /// let found: Vec<_> = found.map(|hit| hit.map(|hit| (hit.record, hit.range))).collect::<Result<_, _>>()?;
    /// assert_eq!(found, [(0, 2..5), (1, 2..5)]); // "rin", since "thing" has "ing" too
    /// # Ok::<(), wa_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`counts`](Self::counts); if a document does not exist or is both present and absent; or if
    /// `min_present` is not from 1 to the number of present ones.
    pub fn markers(
        mut self,
        present: &[usize],
        absent: Option<&[usize]>,
        min_present: Option<usize>,
    ) -> Result<impl Iterator<Item = Result<Hit, Error>> + use<'a>, Error> {
        let len = self.forward.document_count();
        let mut roles = vec![if absent.is_some() { Role::Neither } else { Role::Absent }; len];
        for (documents, role) in [(present, Role::Present), (absent.unwrap_or(&[]), Role::Absent)] {
            for &document in documents {
                let own = roles.get_mut(document).ok_or(Error::NoSuchDocument { document, len })?;
                if (std::mem::replace(own, role), role) == (Role::Present, Role::Absent) {
                    return Err(Error::PresentAndAbsent { document });
                }
            }
        }
        let present = roles.iter().filter(|&&role| role == Role::Present).count();
        let min_present = min_present.unwrap_or(present.max(1));
        if !(1..=present).contains(&min_present) {
            return Err(Error::MinPresent { min_present, present });
        }
        let mut parts = Vec::new();
        for span in self.forward.spans() {
            parts.extend(
                Some(span?).filter(|it| roles[it.document] == Role::Present).map(|it| it.positions),
            );
        }
        self.counter.question = Question::Markers(Arc::new(Wanted { roles, min_present }));
        let tail = self.counter.len.saturating_sub(1);
        let spanned = move |Run { record, range, .. }| Hit {
            record,
            range: range.start..range.end + tail,
            strand: Strand::Forward,
        };
        Ok(self.counts()?.within_each(parts)?.map(move |run| run.map(spanned)))
    }
}
