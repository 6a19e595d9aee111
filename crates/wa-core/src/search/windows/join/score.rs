//! What the pairs of a group add up to.

use super::group::{Member, Pair};
use super::tally::Credit;

/// Turns the pairs of one group after another into credits for its windows.
pub(super) trait Score {
    /// Begins a group with so many `rows`, and lists in `own` those that are to be paired with themselves.
    fn begin(&mut self, members: &[Member], rows: usize, own: &mut Vec<[u32; 2]>);

    fn add(&mut self, pairs: &[Pair]);

    /// Ends the group.
    fn credit(&mut self, members: &[Member], credits: &mut Vec<Credit>);
}

/// Credits each window with the number of the other windows that are near it.
#[derive(Default)]
pub(super) struct Neighbours {
    rows: Vec<Row>,
}

#[derive(Clone, Copy, Default)]
struct Row {
    copies: u64,
    /// For a forward member, and for a reverse one.
    sums: [u64; 2],
}

impl Score for Neighbours {
    fn begin(&mut self, members: &[Member], rows: usize, own: &mut Vec<[u32; 2]>) {
        self.rows.clear();
        self.rows.resize(rows, Row::default());
        for member in members {
            let copies = &mut self.rows[member.row as usize].copies;
            *copies += 1;
            if *copies == 2 {
                own.push([member.row; 2]);
            }
        }
    }

    fn add(&mut self, pairs: &[Pair]) {
        for &Pair { rows: [first, second], counts } in pairs {
            let (first, second) = (first as usize, second as usize);
            let gains = match first == second {
                true => [self.rows[first].copies - 1, 0],
                false => [self.rows[second].copies, self.rows[first].copies],
            };
            for (row, gain) in [(first, gains[0]), (second, gains[1])] {
                let sums = &mut self.rows[row].sums;
                *sums = [0, 1].map(|strand| sums[strand] + gain * u64::from(counts[strand]));
            }
        }
    }

    fn credit(&mut self, members: &[Member], credits: &mut Vec<Credit>) {
        let mut kept = credits.len();
        credits.resize(kept + members.len(), (0, 0));
        for member in members {
            let sum = self.rows[member.row as usize].sums[usize::from(member.is_reverse)];
            credits[kept] = (member.start, sum);
            kept += usize::from((sum > 0) & !member.is_echo);
        }
        credits.truncate(kept);
    }
}
